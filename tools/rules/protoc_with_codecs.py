#!/usr/bin/python3
"""Runs protoc, and adds a GeneratedCodec for each message to the C++ files that it has written.

usage: protoc_with_codecs.py PROTOC --cpp_out=FOLDER ARGUMENT...

api/internal/generated_codec.h describes the added code. A message of a kind that is not handled here gets none.
"""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

# The generated code does not count how deeply it is nested, so it must stay well below Protobuf's limit of 100.
_TOO_DEEP = 32

_WIRE_TYPES = {"Varint": 0, "ZigZag": 0, "Enum": 0, "Bytes": 2, "Text": 2, "Message": 2}
_WITH_LENGTH = 2
# For each type of field, the method of WireWriter and WireReader, and the C++ type of a number.
_ENCODINGS = {
    "TYPE_BOOL": ("Varint", "bool"),
    "TYPE_FLOAT": ("Fixed", "float"),
    "TYPE_DOUBLE": ("Fixed", "double"),
    **{f"TYPE_{method.upper()}": (method, "") for method in ("Enum", "Bytes", "Message")},
    "TYPE_STRING": ("Text", ""),
    **{
        f"TYPE_{name}{bits}": (method, f"{sign}int{bits}_t")
        for name, method, sign in [
            *(("INT", "Varint", ""), ("UINT", "Varint", "u"), ("SINT", "ZigZag", "")),
            *(("FIXED", "Fixed", "u"), ("SFIXED", "Fixed", "")),
        ]
        for bits in (32, 64)
    },
}


class Descriptor:
    """A message of descriptor.proto, from the lines that `protoc --decode` prints."""

    def __init__(self, lines: Iterator[str]) -> None:
        self.values: dict[str, str] = defaultdict(str)
        self.parts: dict[str, list[Descriptor]] = defaultdict(list)
        while (line := next(lines, "}").strip()) != "}":
            name, _, value = line.partition(": ")
            if value:
                self.values[name] = value.strip('"')
            else:
                self.parts[line.removesuffix(" {")].append(Descriptor(lines))

    def option(self, name: str) -> str:
        return "".join(options.values[name] for options in self.parts["options"])


@dataclass(frozen=True)
class Field:
    """The statements for one field. They use the variables `message`, `out` and `in`."""

    descriptor: Descriptor
    accessor: str
    is_proto3: bool

    def __getitem__(self, name: str) -> str:
        return self.descriptor.values[name]

    @property
    def method(self) -> str:
        return _ENCODINGS[self["type"]][0]

    @property
    def is_packed(self) -> bool:
        wishes = self.descriptor.option("packed") or ("true" if self.is_proto3 else "false")
        return self["label"] == "LABEL_REPEATED" and _WIRE_TYPES.get(self.method) != _WITH_LENGTH and wishes == "true"

    @property
    def tag(self) -> str:
        fixed = 1 if _ENCODINGS[self["type"]][1] in ("double", "int64_t", "uint64_t") else 5
        return f"{int(self['number']) << 3 | (_WITH_LENGTH if self.is_packed else _WIRE_TYPES.get(self.method, fixed))}U"

    def writing(self) -> str:
        value, write = f"message.{self.accessor}()", "Varint" if self.method == "Enum" else self.method
        if self.is_packed:
            return f"if (!{value}.empty()) out.Tag({self.tag}).WithLength([&] {{ for (auto each : {value}) out.{write}(each); }});"
        if self["label"] == "LABEL_REPEATED":
            return f"for (const auto& each : {value}) out.Tag({self.tag}).{write}(each);"
        if not self.is_proto3 or self.method == "Message" or self["oneof_index"]:
            is_present = f"message.has_{self.accessor}()"
        else:
            is_present = f"!IsDefault({value})"
        return f"if ({is_present}) out.Tag({self.tag}).{write}({value});"

    def reading(self, schema: "Schema") -> str:
        name, is_repeated = self.accessor, self["label"] == "LABEL_REPEATED"
        if self.method == "Message" and is_repeated:
            return f"in.Messages({self.tag}, *message.mutable_{name}());"
        if self.method == "Message":
            store = f"in.Message(*message.mutable_{name}())"
        elif self.method in ("Bytes", "Text"):
            store = f"message.{'add' if is_repeated else 'mutable'}_{name}()->assign(in.{self.method}())"
        elif self.method == "Enum":
            cls, first = schema.class_names[self["type_name"]], schema.first_values[self["type_name"]]
            store = f"message.{'add' if is_repeated else 'set'}_{name}(in.Enum({cls}_IsValid, static_cast<{cls}>({first})))"
        else:
            store = f"message.{'add' if is_repeated else 'set'}_{name}(in.{self.method}<{_ENCODINGS[self['type']][1]}>())"
        if self.is_packed:
            return f"message.clear_{name}(); if (in.TakeTag({self.tag})) in.Packed([&] {{ {store}; }});"
        if is_repeated:
            return f"message.clear_{name}(); while (in.TakeTag({self.tag})) {store};"
        return f"if (in.TakeTag({self.tag})) {store}; else message.clear_{name}();"


class Schema:
    """The types of some files and of their imports, by their full names with a leading dot."""

    def __init__(self, files: Sequence[Descriptor]) -> None:
        self.messages: dict[str, tuple[Descriptor, Descriptor]] = {}  # The file, and the message.
        self.class_names: dict[str, str] = {}  # Also of enumerations.
        self.first_values: dict[str, str] = {}  # Of each enumeration.
        self._depths: dict[str, int] = {}
        for file in files:
            package = "".join(f".{part}" for part in file.values["package"].split(".") if part)
            self._add(file, file, f"{package}.", f"{package}.".replace(".", "::"))

    def _add(self, file: Descriptor, scope: Descriptor, prefix: str, class_prefix: str) -> None:
        for message in scope.parts["message_type"] + scope.parts["nested_type"]:
            name = message.values["name"]
            self.messages[prefix + name] = (file, message)
            self.class_names[prefix + name] = class_prefix + name
            self._add(file, message, f"{prefix}{name}.", f"{class_prefix}{name}_")
        for enumeration in scope.parts["enum_type"]:
            name = enumeration.values["name"]
            self.class_names[prefix + name] = class_prefix + name
            self.first_values[prefix + name] = enumeration.parts["value"][0].values["number"]

    def depth(self, name: str) -> int:
        """How deeply such a message can be nested, or at least _TOO_DEEP if it is left to Protobuf."""
        if name not in self._depths:
            self._depths[name] = _TOO_DEEP  # A type that is reached again while it is being examined is recursive.
            file, message = self.messages[name]
            # Protobuf's own types are compiled without codecs, and an edition can give a field other accessors.
            is_special = file.values["package"] == "google.protobuf" or file.values["syntax"] == "editions"
            if not (is_special or message.parts["extension_range"] or message.option("map_entry")):
                self._depths[name] = 1 + max(map(self._depth_of_field, message.parts["field"]), default=0)
        return self._depths[name]

    def _depth_of_field(self, field: Descriptor) -> int:
        kind, type_name = field.values["type"], field.values["type_name"]
        if kind not in _ENCODINGS or field.values["label"] == "LABEL_REQUIRED" or field.option("ctype") or field.option("weak"):
            return _TOO_DEEP
        # protoc renames a type that is named like a keyword of C++, and those are all in lower case.
        if type_name and self.class_names[type_name].split("::")[-1].islower():
            return _TOO_DEEP
        return self.depth(type_name) if kind == "TYPE_MESSAGE" else 0


def _marker(point: str) -> str:
    return f"// @@protoc_insertion_point({point})\n"


def _fields(file: Descriptor, message: Descriptor, definition: str) -> list[Field] | None:
    """In the order in which Protobuf writes them. Returns None if the class has no accessor of the expected name."""
    fields = []
    for field in sorted(message.parts["field"], key=lambda each: int(each.values["number"])):
        name = field.values["name"].lower()
        accessors = [each for each in (name, f"{name}_") if f"void clear_{each}()" in definition]
        if len(accessors) != 1:
            return None
        fields.append(Field(field, accessors[0], file.values["syntax"] == "proto3"))
    return fields


def _in_namespace(code: str) -> str:
    # A field or a whole message may be marked as deprecated.
    return f"""#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
namespace manyways::internal {{
{code}}}  // namespace manyways::internal
#pragma GCC diagnostic pop
"""


def add_codecs(schema: Schema, file: Descriptor, folder: Path) -> None:
    header_path, source_path = (folder / (file.values["name"].removesuffix(".proto") + end) for end in (".pb.h", ".pb.cc"))
    # The header repeats the comments of the .proto file, in whatever encoding those have.
    header, source = header_path.read_text("latin-1"), source_path.read_text("latin-1")
    declarations = definitions = ""
    for name, (its_file, message) in schema.messages.items():
        if its_file is not file or schema.depth(name) >= _TOO_DEEP:
            continue
        cls, end = schema.class_names[name], _marker(f"class_scope:{name[1:]}")
        found = re.search(rf"{cls.split('::')[-1]} final\b[^{{]*\(class_definition:{re.escape(name[1:])}\)", header)
        fields = _fields(file, message, header[found.end() : header.index(end)]) if found else None
        if fields is None:
            continue
        # Only a friend can tell cheaply whether a message has unknown fields.
        header = header.replace(end, f"template <typename>\n  friend struct ::manyways::internal::GeneratedCodec;\n  {end}")
        write = f"Write(const {cls}& message, WireWriter out)"
        read = f"Read(std::string_view bytes, const char* readable_end, {cls}& message)"
        declarations += f"template <>\nstruct GeneratedCodec<{cls}> {{\n  static WireWriter {write};\n  static bool {read};\n}};\n"
        definitions += "\n  ".join([
            f"WireWriter GeneratedCodec<{cls}>::{write} {{",
            "if (message._internal_metadata_.have_unknown_fields()) out.GiveUp();",
            *(field.writing() for field in fields),
            f"return out;\n}}\nbool GeneratedCodec<{cls}>::{read} {{",
            "if (message._internal_metadata_.have_unknown_fields()) message.Clear();",
            "WireReader in(bytes, readable_end);",
            *(field.reading(schema) for field in fields),
            "return in.is_done();\n}\n",
        ])
    for point, code in (("includes", '#include "api/internal/generated_codec.h"\n'), ("global_scope", _in_namespace(declarations))):
        header = header.replace(_marker(point), code + _marker(point))
    header_path.write_text(header, "latin-1")
    source_path.write_text(source + _in_namespace(definitions), "latin-1")


def main(protoc: str, arguments: Sequence[str]) -> int:
    folders = [argument.removeprefix("--cpp_out=") for argument in arguments if argument.startswith("--cpp_out=")]
    if len(folders) != 1:
        sys.exit(__doc__)
    with tempfile.NamedTemporaryFile() as descriptors:
        if status := subprocess.call([protoc, f"--descriptor_set_out={descriptors.name}", *arguments]):
            return status
        # Only without the imports does the set tell which files were compiled.
        compiled = {file.values["name"] for file in _decode(protoc, Path(descriptors.name))}
        subprocess.check_output(
            [protoc, f"--descriptor_set_out={descriptors.name}", "--include_imports", *arguments], stderr=subprocess.STDOUT
        )
        files = _decode(protoc, Path(descriptors.name))
    schema = Schema(files)
    for file in files:
        if file.values["name"] in compiled:
            add_codecs(schema, file, Path(folders[0]))
    return 0


def _decode(protoc: str, descriptors: Path) -> list[Descriptor]:
    command = [protoc, "--decode=google.protobuf.FileDescriptorSet", "google/protobuf/descriptor.proto"]
    return Descriptor(iter(subprocess.check_output(command, input=descriptors.read_bytes()).decode("latin-1").split("\n")[:-1])).parts["file"]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]) if len(sys.argv) > 1 else __doc__)
