"""Files that schedlab does not read, refused as what they are."""

import re

from schedlab_instances.model.errors import InputError

_KINDS = (
    (r"^\s*(param|set)\b[^;]*:=", "AMPL or GLPK data"),
    (r"^\s*(sets?|parameters?|table)\b[^;/\n]*(\(|\n)[^;]*/[^;]*/\s*;", "GAMS data"),
    (r"^\s*\w+\s*=\s*(\[|\{|array\dd)[^;]*;", "OPL or MiniZinc data"),
    (r"^\s*\w+\s*(=|<-)\s*(\[|\{|np\.|c\()", "a program's source code"),
    (r"^\s*(minimi[sz]e|maximi[sz]e)\s*$[\s\S]*^\s*(subject to|st|s\.t\.)\s*$", "a model in the LP format"),
    (r"^ROWS\s*$[\s\S]*^COLUMNS\s*$", "a model in the MPS format"),
    (r"\A\s*<(\?xml|!doctype|html|table|\w+[ >])", "XML or HTML"),
    (r"\A%PDF", "a PDF document"),
    (r"\\begin\{tabular", "a LaTeX table"),
    (r"^\s*\w+:\s*\n\s*- +[\w{]", "YAML"),
    (r"^[^\W\d][\w ]*:\s*\[", "labelled lists"),
    (r"^PRECEDENCE RELATIONS:", "a PSPLIB project with precedence, which schedlab does not model"),
)
_LOOKED_AT = 3_000  # characters


def refuse_foreign(text: str) -> None:
    head = re.sub(r"[ \t]+", " ", re.sub(r"\n\s*\n", "\n", text[:_LOOKED_AT]))
    for pattern, kind in _KINDS:
        if re.search(pattern, head, re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"holds {kind}, which schedlab does not read; save the jobs as a table with a header row, "
                "such as job,processing_time,due_date, or as JSON with an object for each job"
            )
