// What every drawn thing needs: its element, its value, a name for screen readers, and an explanation.

import { svg } from "../dom.js";
import { withValue } from "../texts.js";

export class Scene {
  #life = new AbortController();

  constructor(elements, values, hand) {
    this.elements = elements;
    this.values = values;
    this.hand = hand;
  }

  /** Wraps the drawing of `id`, so that it is found by the id of each element that it stands for too. */
  withAliases(node, id) {
    return this.elements[id].stands_for.reduce((inner, alias) => {
      const outer = svg("g", { "data-element": alias }, inner);
      this.watch(alias, (value) => (outer.dataset.value = value ?? "unknown"));
      return outer;
    }, node);
  }

  watch(id, show) {
    this.values.watch(id, show, this.#life.signal);
  }

  followHand(show) {
    this.hand.addEventListener("change", show, { signal: this.#life.signal });
  }

  /** Stops all that was drawn for this scene from following the values. */
  end() {
    this.#life.abort();
  }

  /** Makes `node` stand for `elements`; the first gives it its id and `data-value`. */
  label(node, elements, role = "img") {
    node.setAttribute("role", role);
    node.dataset.element = elements[0].id;
    const show = () => {
      node.dataset.value = this.values.get(elements[0].id) ?? "unknown";
      node.ariaLabel = elements.map((each) => withValue(each, this.values.get(each.id))).join("; ");
    };
    for (const each of elements) this.watch(each.id, show);
    return node;
  }

  /** The Tab key visits it only while Explain is chosen: a desk has too many lamps to step through. */
  explainOnRequest(node, element, isTabStop = true) {
    onActivate(node, () => this.hand.explain(element));
    const follow = () => (node.tabIndex = isTabStop && this.hand.tools.has("explain") ? 0 : -1);
    this.hand.addEventListener("change", follow, { signal: this.#life.signal });
    follow();
    return node;
  }
}

export function onActivate(node, action) {
  node.addEventListener("click", action);
  node.addEventListener("keydown", (event) => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    if (!event.repeat) action();
  });
}
