from tests.tools.manual.pages import pages, refreshed

for page in pages():
    text = refreshed(page)
    if text != page.read_text():
        page.write_text(text)
        print(f"rewrote {page.name}")
