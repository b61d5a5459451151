// Finds the parts of a class file in one pass, without copying any of them. Hundreds of classes go through here at each
// start, so all checks beyond bounds are left to FormatChecker, which trusted classes skip.
#include "vm/classfile/class_parser.h"

#include <fmt/format.h>

#include <limits>
#include <optional>
#include <utility>

#include "vm/classfile/byte_reader.h"
#include "vm/classfile/format_checker.h"
#include "vm/classfile/versions.h"

namespace jmmvm::inline vm {
namespace {

// The other bits are reserved and must be ignored (JVMS 4.1, 4.5, 4.6).
constexpr uint16_t kClassFlagMask = 0x7631;
constexpr uint16_t kFieldFlagMask = 0x50df;
constexpr uint16_t kMethodFlagMask = 0x1dff;

class Parser {
public:
    Parser(ClassFile& file, std::string_view expected_name, Trust trust, AcceptedVersions accepted)
        : file_(file),
          reader_(file.bytes),
          checker_(file, expected_name),
          is_trusted_(trust == Trust::kTrusted),
          accepted_(accepted) {}

    std::optional<FormatError> parse() {
        try {
            return parse_parts();
        } catch (const ByteReader::Truncated&) {
            return malformed(fmt::format("Truncated class file {}", checker_.class_name()));
        } catch (const MalformedClass& error) {
            return malformed(error.what());
        }
    }

private:
    FormatError malformed(std::string_view problem) const {
        std::string place;
        if (method_ != nullptr) place = fmt::format("method {}{}", method_->name, method_->descriptor);
        if (is_reading_) {
            place += fmt::format("{}near byte {} of {}", place.empty() ? "" : ", ",
                                 reader_.position() - file_.bytes.data(), file_.bytes.size());
        }
        return {FormatError::Kind::kMalformed,
                place.empty() ? std::string(problem) : fmt::format("{} ({})", problem, place)};
    }

    // Throws if the file is malformed.
    std::optional<FormatError> parse_parts() {
        parse_header();
        if (auto problem = version_problem()) return FormatError{FormatError::Kind::kUnsupportedVersion, *problem};
        parse_constant_pool();
        const AccessFlags flags(reader_.u2());
        if (file_.major_version >= kJava9 && flags.has_any(AccessFlags::kModule)) {
            return FormatError{
                FormatError::Kind::kNotAClass,
                fmt::format("{} is not a class because access_flag ACC_MODULE is set", checker_.class_name())};
        }
        is_reading_ = false;
        if (!is_trusted_) checker_.check_constant_pool();
        is_reading_ = true;
        set_class_flags(flags);
        parse_names();
        file_.fields.resize(member_count());
        for (FieldInfo& field : file_.fields) parse_field(field);
        file_.methods.resize(member_count());
        for (MethodInfo& method : file_.methods) parse_method(method);
        file_.attributes = parse_attributes(reader_);
        if (reader_.remaining() != 0) {
            throw MalformedClass(fmt::format("Extra bytes at the end of class file {}", checker_.class_name()));
        }
        if (!is_trusted_) check_members();
        return std::nullopt;
    }

    void check_members() {
        is_reading_ = false;
        checker_.check_class();
        for (const MethodInfo& method : file_.methods) {
            method_ = &method;
            checker_.check_method(method);
        }
    }

    void parse_header() {
        const uint32_t magic = reader_.u4();
        file_.minor_version = reader_.u2();
        file_.major_version = reader_.u2();
        if (magic != kClassFileMagic) checker_.fail(fmt::format("Incompatible magic value {}", magic));
        if (file_.bytes.size() > std::numeric_limits<uint32_t>::max()) checker_.fail("More than 4 GB");
    }

    // JVMS 4.1
    std::optional<std::string> version_problem() const {
        const uint16_t major = file_.major_version;
        const uint16_t minor = file_.minor_version;
        if (major > accepted_.newest) {
            const std::string_view other_way =
                major <= kNewestClassFileVersion ? ", or name a newer JDK with --java-home" : "";
            return fmt::format(
                "{} has been compiled by a more recent version of the Java Runtime (class file version {}.{}), this "
                "version of the Java Runtime only recognizes class file versions up to {}.0; recompile it with "
                "`javac --release {}`{}",
                checker_.class_name(), major, minor, accepted_.newest, java_of_class_file_version(accepted_.newest),
                other_way);
        }
        const bool uses_preview =
            major >= kJava12 && minor != 0 && accepted_.preview != AcceptedVersions::Preview::kOfAny;
        std::string_view cause;
        if (major < kJava1) {
            cause = "an invalid major version";
        } else if (major >= kJava12 && minor != 0 && minor != kPreviewMinorVersion) {
            cause = "an invalid non-zero minor version";
        } else if (uses_preview && major != accepted_.newest) {
            return fmt::format(
                "{} (class file version {}.{}) was compiled with preview features that are unsupported. This version "
                "of the Java Runtime only recognizes preview features for class file version {}.{}",
                checker_.class_name(), major, minor, accepted_.newest, minor);
        } else if (uses_preview && accepted_.preview == AcceptedVersions::Preview::kRefused) {
            return fmt::format(
                "Preview features are not enabled for {} (class file version {}.{}). Try running with "
                "'--enable-preview'",
                checker_.class_name(), major, minor);
        } else {
            return std::nullopt;
        }
        return fmt::format("{} (class file version {}.{}) was compiled with {}", checker_.class_name(), major, minor,
                           cause);
    }

    void parse_constant_pool() {
        const uint32_t count = reader_.u2();
        if (count == 0) checker_.fail("Illegal constant pool size 0");
        std::vector<uint32_t> offsets(count);
        const uint8_t* start = file_.bytes.data();
        ByteReader reader = reader_;  // A local copy stays in registers.
        for (uint32_t index = 1; index < count; ++index) {
            offsets[index] = static_cast<uint32_t>(reader.position() - start);
            const auto tag = static_cast<ConstantTag>(reader.u1());
            reader.skip(tag == ConstantTag::kUtf8 ? reader.u2() : entry_size(tag));
            if ((tag == ConstantTag::kLong || tag == ConstantTag::kDouble) && ++index == count) {
                checker_.fail(fmt::format("Invalid constant pool entry {}", index - 1));
            }
        }
        reader_ = reader;
        file_.pool = ConstantPool(start, std::move(offsets));
    }

    size_t entry_size(ConstantTag tag) const {
        using enum ConstantTag;
        switch (tag) {
            case kClass:
            case kString:
            case kMethodType:
            case kModule:
            case kPackage: return 2;
            case kMethodHandle: return 3;
            case kInteger:
            case kFloat:
            case kFieldref:
            case kMethodref:
            case kInterfaceMethodref:
            case kNameAndType:
            case kDynamic:
            case kInvokeDynamic: return 4;
            case kLong:
            case kDouble: return 8;
            default: checker_.fail(fmt::format("Unknown constant tag {}", static_cast<int>(tag)));
        }
    }

    void set_class_flags(AccessFlags flags) {
        // Early compilers did not mark interfaces as abstract.
        const bool implies_abstract = flags.is_interface() && file_.major_version < kJava6;
        file_.flags = AccessFlags((flags.bits() & kClassFlagMask) | (implies_abstract ? AccessFlags::kAbstract : 0));
    }

    void parse_names() {
        file_.this_class_index = reader_.u2();
        file_.name = class_name(file_.this_class_index, "this class");
        if (const uint16_t super_index = reader_.u2(); super_index != 0) {
            file_.super_name = class_name(super_index, "superclass");
        }
        file_.interface_names.resize(reader_.u2());
        for (std::string_view& name : file_.interface_names) name = class_name(reader_.u2(), "interface");
    }

    // A false count must not make a small file allocate megabytes.
    size_t member_count() {
        constexpr size_t kSmallestMember = 8;
        const size_t count = reader_.u2();
        if (count * kSmallestMember > reader_.remaining()) throw ByteReader::Truncated();
        return count;
    }

    void parse_field(FieldInfo& field) {
        field.flags = AccessFlags(reader_.u2() & kFieldFlagMask);
        field.name = utf8("field name");
        field.descriptor = utf8("field signature");
        field.attributes = parse_attributes(reader_);
    }

    void parse_method(MethodInfo& method) {
        method.flags = AccessFlags(reader_.u2() & kMethodFlagMask);
        method.name = utf8("method name");
        method.descriptor = utf8("method signature");
        method_ = &method;
        method.attributes = parse_attributes(reader_);
        if (method.name == "<clinit>") {
            // Its other flags mean nothing, and before Java 7 it need not even say static (JVMS 2.9.2).
            const bool is_static = method.flags.is_static() || file_.major_version < kJava7;
            method.flags = AccessFlags(is_static ? AccessFlags::kStatic : 0);
        }
        if (const auto body = method.attributes.find(file_.pool, "Code")) method.code = parse_code(*body);
        method_ = nullptr;
    }

    Code parse_code(Bytes body) const {
        ByteReader reader(body);
        Code code;
        code.max_stack = reader.u2();
        code.max_locals = reader.u2();
        code.bytecode = reader.bytes(reader.u4());
        code.exception_table = reader.bytes(reader.u2() * Code::kHandlerSize);
        code.attributes = parse_attributes(reader);
        if (reader.remaining() != 0) checker_.fail("Code segment has wrong length");
        return code;
    }

    Attributes parse_attributes(ByteReader& reader) const {
        if (is_trusted_) return Attributes(reader.skip_attributes());
        const Attributes attributes(reader.position());
        checker_.check_attribute_table(reader);
        return attributes;
    }

    std::string_view utf8(std::string_view role) {
        const uint16_t index = reader_.u2();
        checker_.expect(index, ConstantTag::kUtf8, role);
        return file_.pool.utf8(index);
    }

    std::string_view class_name(uint16_t index, std::string_view role) const {
        checker_.expect(index, ConstantTag::kClass, role);
        return file_.pool.class_name(index);
    }

    ClassFile& file_;
    ByteReader reader_;
    FormatChecker checker_;
    bool is_trusted_;
    AcceptedVersions accepted_;
    // Where a fault is reported: in the method that is being read or checked, and at the reader's position.
    const MethodInfo* method_ = nullptr;
    bool is_reading_ = true;
};

}  // namespace

std::variant<std::unique_ptr<ClassFile>, FormatError> parse_class_file(std::vector<uint8_t> bytes,
                                                                       std::string_view expected_name, Trust trust,
                                                                       AcceptedVersions accepted) {
    auto file = std::make_unique<ClassFile>();
    file->bytes = std::move(bytes);
    if (auto error = Parser(*file, expected_name, trust, accepted).parse()) return std::move(*error);
    return file;
}

}  // namespace jmmvm::inline vm
