// The card on which an element explains itself.

import { button, html } from "./dom.js";
import { Reasons } from "./reasons.js";
import { inWords, t } from "./texts.js";

export function explanationCard({ description, hand, link, values }) {
  const reasons = new Reasons({ description, hand, link });
  const parts = description.plates.flatMap((plate) => plate.parts);
  const otherLamps = new Map(
    parts.map((part) => [part.element, part.lamps.map((id) => description.elements[id])]),
  );
  const card = html("aside", { class: "explanation", "aria-live": "polite" });
  let showing;
  const close = () => {
    showing?.abort();
    card.replaceChildren();
  };
  addEventListener("keydown", (event) => event.key === "Escape" && close());
  hand.addEventListener("explain", ({ detail: element }) => {
    close();
    showing = new AbortController();
    const state = html("b");
    values.watch(element.id, (value) => (state.textContent = inWords(element, value)), showing.signal);
    card.append(
      html("h2", {}, element.name),
      button("×", close, { "aria-label": t("Close") }),
      reasons.about(element, showing.signal),
      html("p", {}, element.explanation),
      ...(otherLamps.get(element.id) ?? []).map((lamp) =>
        html("p", {}, html("b", {}, `${lamp.name}: `), lamp.explanation),
      ),
      html(
        "footer",
        {},
        html("span", {}, t("Now:"), " ", state),
        html("cite", {}, element.article),
        html("code", {}, element.id),
      ),
    );
  });
  return card;
}
