"""Turns the examples in Markdown pages into a program.

Usage: collect_examples.py LANGUAGE OUTPUT PAGE...

An example is statements, or a whole program with a `main`. Each becomes a function.
"""

import re
import sys
from pathlib import Path

language, output, *pages = sys.argv[1:]
examples = [
    code for page in pages for code in re.findall(rf"```{language}\n(.*?)```", Path(page).read_text(), re.S)
]
assert examples, f"no {language} example was found"
includes = sorted({line for code in examples for line in re.findall("^#include .*", code, re.M)})
parts = ["#undef NDEBUG", "#include <assert.h>", *includes]
for number, code in enumerate(examples):
    body = re.sub("^#include .*", "", code, flags=re.M)
    if whole := re.search(r"int main\((?:void)?\) {(.*)}", body, re.S):
        body = whole[1]
    parts.append(f"static int example_{number}(void) {{{body}return 0;\n}}")
parts.append(f"int main(void) {{ return {' || '.join(f'example_{k}()' for k in range(len(examples)))}; }}\n")
Path(output).write_text("\n".join(parts))
