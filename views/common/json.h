// Writes JSON text. Strings may hold any bytes, as a program's output does: what is not UTF-8 becomes U+FFFD.
//
//     JsonWriter json;
//     json.begin_object().member("version", 1).key("names").begin_array().value("a").end_array().end_object();
//     write_json_file(path, json);
#pragma once

#include <concepts>
#include <string>
#include <string_view>

namespace jmmvm::views {

class JsonWriter {
public:
    JsonWriter& begin_object() { return open('{'); }
    JsonWriter& end_object() { return close('}'); }
    JsonWriter& begin_array() { return open('['); }
    JsonWriter& end_array() { return close(']'); }

    // The next value, object or array is this member's.
    JsonWriter& key(std::string_view name);

    // '<' is escaped too, so the text may stand inside an HTML script element.
    JsonWriter& value(std::string_view text);
    JsonWriter& value(double number);  // null unless it is finite.
    template <std::integral T>
    JsonWriter& value(T number) {
        if constexpr (std::same_as<T, bool>) {
            return token(number ? "true" : "false");
        } else {
            return token(std::to_string(number));
        }
    }
    JsonWriter& null() { return token("null"); }

    template <typename T>
    JsonWriter& member(std::string_view name, const T& content) {
        return key(name).value(content);
    }

    const std::string& text() const { return text_; }

private:
    JsonWriter& open(char bracket);
    JsonWriter& close(char bracket);
    JsonWriter& token(std::string_view text);

    std::string text_;
    bool needs_comma_ = false;
};

void write_json_file(const std::string& path, const JsonWriter& json);

}  // namespace jmmvm::views
