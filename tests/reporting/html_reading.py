"""An HTML page as a browser would take it apart."""

from html.parser import HTMLParser


class Reading(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.rows, self._texts = set(), [], [], []
        self._in_cell = False
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(self._texts)

    def row(self, start):
        return next(row for row in self.rows if row[0].startswith(start))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        self._in_cell = tag in ("td", "th")
        if tag == "tr":
            self.rows.append([])
        elif self._in_cell:
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._in_cell = False

    def handle_data(self, text):
        self._texts.append(text)
        if self._in_cell:
            self.rows[-1][-1] += text
