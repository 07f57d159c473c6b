// Fetches the picture again whenever the command has a new one, and names the place under the pointer.

const ASK_EVERY = 300; // milliseconds

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const plan = element("plan");

/** @param {string} address */
async function fetched(address) {
  const response = await fetch(address, { cache: "no-store" });
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

async function refresh() {
  if ((await (await fetched("edition")).text()) === plan.dataset.edition) return;
  const response = await fetched(`plan.svg?lang=${document.documentElement.lang}`);
  const picture = new DOMParser().parseFromString(await response.text(), "image/svg+xml");
  document.title = picture.title;
  plan.replaceChildren(picture.documentElement);
  plan.dataset.edition = response.headers.get("X-Edition") ?? "";
}

async function keepFresh() {
  const isLive = await refresh().then(() => true, () => false);
  element("live").hidden = !isLive;
  element("stopped").hidden = isLive;
  setTimeout(keepFresh, ASK_EVERY);
}

plan.addEventListener("pointermove", (event) => {
  const grid = /** @type {SVGGElement} */ (plan.querySelector(".grid"));
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(grid.getScreenCTM()?.inverse());
  const place = [x - Number(grid.dataset.x), y - Number(grid.dataset.y)];
  const [column, row] = place.map((pixels) => Math.round(pixels / Number(grid.dataset.tile)));
  element("place").textContent = column >= 0 && row >= 0 ? `${column},${row}` : "–";
});

keepFresh();
