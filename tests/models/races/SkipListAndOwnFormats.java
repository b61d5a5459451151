// races: none
// A skip list publishes by fences, and formats that are not shared still write to one dummy FieldPosition.

import java.text.DecimalFormat;
import java.util.concurrent.ConcurrentSkipListMap;

public class SkipListAndOwnFormats {
    public static void main(String[] args) {
        ConcurrentSkipListMap<Integer, int[]> map = new ConcurrentSkipListMap<>();
        new Thread(() -> {
            map.put(1, new int[] {7});
            new DecimalFormat("#.0").format(1.5);
        }).start();
        while (map.get(1) == null) Thread.onSpinWait();
        System.out.println(new DecimalFormat("#.0").format(map.get(1)[0]));
    }
}
