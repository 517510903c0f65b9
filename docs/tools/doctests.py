"""An extension of Griffe. It fences a docstring's `>>>` examples, which Markdown would take for quotations."""

import re

from griffe import Extension


class FenceDoctests(Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^>>> .*(\n.+)*", r"```pycon\n\g<0>\n```", obj.docstring.value)
