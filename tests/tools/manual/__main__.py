from tests.tools.manual.pages import pages, refreshed
from tests.tools.manual.starter import pictures
from tests.tools.manual.tutorial import tutorial_pictures

for page in pages():
    text = refreshed(page)
    if text != page.read_text():
        page.write_text(text)
        print(f"rewrote {page.name}")

for path, picture in (pictures() | tutorial_pictures()).items():
    if not path.exists() or path.read_bytes() != picture:
        path.write_bytes(picture)
        print(f"redrew {path.name}")
