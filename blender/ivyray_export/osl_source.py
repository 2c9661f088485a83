"""The source of an OSL shader, with all that it includes."""

import hashlib
import re
from pathlib import Path

from .folder import Folder

INCLUDE = re.compile(r'^([ \t]*#[ \t]*include[ \t]*)["<]([^">\n]+)[">]', re.MULTILINE)
STRING_OR_COMMENT = re.compile(r'(?s)("(?:\\.|[^"\\\n])*")|/\*.*?\*/|//[^\n]*')
SHADER_HEAD = re.compile(r"\b(?:shader|surface|displacement)\s+\w+\s*[(\[]")
# A parameter's default runs to the next comma, metadata or closing parenthesis that is not in parentheses of its own.
DEFAULT = r"\s*=((?:[^,()\[]|\((?:[^()]|\([^()]*\))*\)|\[[^\[])*)"
BUILT_IN = {"stdosl.h", "stdcycles.h"}
CONSTRUCTORS = {"int", "float", "color", "point", "vector", "normal"}


def decode(contents: bytes) -> str:
    """The text of a file in UTF-8, in UTF-16 with its mark, or else in Latin-1."""
    is_wide = contents.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return contents.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeError:
        return contents.decode("latin-1")


def without_comments(text: str) -> str:
    return STRING_OR_COMMENT.sub(lambda found: found[1] or " ", text)


def header(includer: Path, name: str) -> Path:
    """The file that an `#include` means: the one beside its includer, or else one that Cycles comes with."""
    import cycles

    beside = includer.parent / name
    shipped = Path(cycles.__file__).parent / "shader" / name
    return (shipped if shipped.is_file() and not beside.is_file() else beside).resolve()


class Source:
    def __init__(self, path: Path, text: str) -> None:
        # The text of each file, the shader's own first, and the names of the headers that were not found.
        self.texts: dict[Path, str] = {}
        self.absent: list[str] = []
        self.gather(path.resolve(), text)
        self.code = without_comments("\n".join(self.texts.values()))
        self.words = set(re.findall(r"\w+", self.code))

    def gather(self, path: Path, text: str) -> None:
        """Adds a file, and all that it includes."""
        self.texts[path] = text
        for _, name in INCLUDE.findall(without_comments(text)):
            included = header(path, name)
            if name in BUILT_IN or included in self.texts:
                continue
            if included.is_file():
                self.gather(included, decode(included.read_bytes()))
            else:
                self.absent.append(name)

    def attributes(self) -> set[str]:
        """The names that the shader gives to `getattribute` as they stand."""
        return set(re.findall(r'getattribute\s*\(\s*"([^"]+)"', self.code))

    def digest(self) -> str:
        """A hash of the code that is the same whatever the comments, the layout and the files' names."""
        bare = (INCLUDE.sub("", without_comments(text)) for text in self.texts.values())
        return hashlib.sha256("".join("".join(text.split()) for text in bare).encode()).hexdigest()[:16]

    def copy_into(self, folder: Folder) -> str:
        """Copies the files, which then include each other by their new names. Returns the shader's own."""
        files = {path: folder.reserve(path.stem, ".h" if index else ".osl") for index, path in enumerate(self.texts)}
        for path, text in self.texts.items():

            def rename(found: re.Match[str], includer: Path = path) -> str:
                file = files.get(header(includer, found[2]))
                return f'{found[1]}"{Path(file).name}"' if file else found[0]

            folder.write(files[path], INCLUDE.sub(rename, text).encode())
        return next(iter(files.values()))

    def has_computed_default(self, parameter: str) -> bool:
        """Whether a parameter's default reads a variable, or calls more than a constructor."""
        parameters = SHADER_HEAD.split(self.code, maxsplit=1)[-1]
        default = re.search(rf"\b{parameter}{DEFAULT}", parameters)
        words = set(re.findall(r"\b[A-Za-z_]\w*", default[1])) if default else set()
        macros = set(re.findall(r"#\s*define\s+(\w+)", self.code))
        return any(not word.startswith("M_") for word in words - macros - CONSTRUCTORS)
