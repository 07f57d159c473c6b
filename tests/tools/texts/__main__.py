import sys

from tests.tools.texts.catalogues import complaints, files_of, refreshed_catalogues

catalogues = refreshed_catalogues()
for area, catalogue in catalogues.items():
    for path, content in files_of(area, catalogue).items():
        if not path.exists() or path.read_bytes() != content:
            path.write_bytes(content)
            print(f"wrote {path.name}")
sys.exit("\n".join(complaints(catalogues)) or None)
