// Switches on types, constants and enums, with guards that send the search on from the next label.
import java.util.Arrays;
import java.util.List;

public class PatternSwitches {
    sealed interface Card permits Suit, Joker, Pair {}

    enum Suit implements Card {
        CLUBS,
        HEARTS {},
        SPADES
    }

    record Joker(int value) implements Card {}

    record Pair(Card first, Card second) implements Card {}

    record Broken(int value) {
        public int value() {
            throw new IllegalStateException("no value");
        }
    }

    static String ofObject(Object value) {
        return switch (value) {
            case null -> "null";
            case Integer i when i > 10 -> "large";
            case Integer i -> "small " + i;
            case String s when s.isEmpty() -> "empty";
            case CharSequence s -> "text " + s;
            case int[] numbers -> "ints " + numbers.length;
            case Object[] objects -> "objects";
            case List<?> list when list.size() > 1 -> "long list";
            default -> "other";
        };
    }

    static String ofCard(Card card) {
        return switch (card) {
            case Suit.CLUBS -> "clubs";
            case Suit.HEARTS -> "hearts";
            case Suit suit -> "suit " + suit;
            case Joker(int value) when value == 0 -> "blank";
            case Joker joker -> joker.toString();
            case Pair(Suit first, Joker(var value)) -> first + " and " + value;
            case Pair(Card first, Card second) -> "(" + ofCard(first) + ", " + ofCard(second) + ")";
        };
    }

    static String ofSuit(Suit suit) {
        return switch (suit) {
            case null -> "none";
            case HEARTS -> "red";
            case Suit s when s.ordinal() == 0 -> "first";
            case Suit s -> "last";
        };
    }

    static String ofConstants(Integer number, Character letter, String word) {
        return switch (number) {
            case 1, 1000 -> "listed";
            case Integer i when i < 0 -> "negative";
            default -> "unlisted";
        } + switch (letter) {
            case 'a' -> " a";
            case Character c -> " not a";
        } + switch (word) {
            case "yes" -> " agreed";
            case String s when s.length() > 3 -> " wordy";
            default -> " no";
        };
    }

    public static void main(String[] args) {
        for (Object value : Arrays.asList(null, 3, 30, "", new StringBuilder("b"), new int[2], args, List.of(1, 2),
                List.of(), 1.5)) {
            System.out.println(ofObject(value));
        }
        for (Card card : List.of(Suit.CLUBS, Suit.HEARTS, Suit.SPADES, new Joker(0), new Joker(2),
                new Pair(Suit.HEARTS, new Joker(5)), new Pair(new Joker(0), Suit.CLUBS))) {
            System.out.println(ofCard(card));
        }
        for (Suit suit : Arrays.asList(null, Suit.CLUBS, Suit.HEARTS, Suit.SPADES)) System.out.println(ofSuit(suit));
        System.out.println(ofConstants(1000, 'a', new String("yes")));
        System.out.println(ofConstants(-1, 'b', "maybe"));
        System.out.println(ofConstants(7, 'c', "no"));
        try {
            ofCard(null);
        } catch (NullPointerException e) {
            System.out.println(e);
        }
        try {
            if ((Object) new Broken(1) instanceof Broken(int value)) System.out.println(value);
        } catch (MatchException e) {
            System.out.println(e.getCause());
        }
    }
}
