// Radio and telephone. A call is three taps: who, what, and which. The choices lie on top, so no key moves.

import { button, html } from "../dom.js";
import { t } from "../texts.js";
import { fieldsOf, stepOf } from "./forms.js";
import { appliesTo, keysOf } from "./signs.js";

const GENERAL_CALL = "radio_all";
const SHORT_TITLES = { ask_clear: t("Track clear?") };
const partyOf = (form) => fieldsOf(form).find((field) => field.name === "party");

/** The key comes first and has the focus, because the words may be left out and the call may be urgent. */
function wordsFor({ label, max_length: longest }, choose) {
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // or it would also press the key that takes the focus back
    choose(input.value);
  };
  const shown = { "aria-label": label, placeholder: label };
  const input = html("input", { type: "text", autocomplete: "off", maxlength: longest, onkeydown, ...shown });
  return [button(t("Say it"), () => choose(input.value)), input];
}

export class Switchboard {
  node;
  #link;
  #mayWork;
  #radioForms;
  #trainKeys = html("div", { class: "keys", role: "group", "aria-label": t("Radio") });
  #menu = html("div", { class: "menu", hidden: true });
  #trains = null;
  #lifted = null;

  constructor({ link, description }, forms, display, clock) {
    this.#link = link;
    this.#mayWork = description.may_work;
    this.#radioForms = forms.filter((form) => partyOf(form)?.type === "train");
    const general = forms.find((form) => form.id === GENERAL_CALL);
    const telephone = this.#telephoneKeys(
      forms.filter((form) => form !== general && !this.#radioForms.includes(form)),
    );
    this.node = html(
      "section",
      { class: "switchboard", onkeydown: (event) => event.key === "Escape" && this.#hangUp() },
      html("header", {}, clock, general && this.#stopKey(general)),
      this.#radioForms.length > 0 && [html("h3", {}, t("Radio")), this.#trainKeys],
      html("h3", {}, t("Telephone")),
      html("div", { class: "keys", role: "group", "aria-label": t("Telephone") }, telephone),
      html("div", { class: "display" }, display, this.#menu),
    );
  }

  show({ trains }) {
    if (this.#trains === trains.join()) return;
    this.#trains = trains.join();
    const kept = new Map(
      [...this.#trainKeys.querySelectorAll("button")].map((key) => [key.textContent, key]),
    );
    const keys = trains.map((name) => kept.get(name) ?? this.#key(name, this.#radioForms, { party: name }));
    this.#trainKeys.replaceChildren(
      ...(keys.length ? keys : [html("span", {}, t("No train is within reach."))]),
    );
    if (this.#lifted && !this.#lifted.isConnected) this.#hangUp();
  }

  #stopKey(form) {
    const stop = () => this.#say(form, {});
    const label = [html("b", {}, "STOP"), html("span", {}, t("general call to all trains"))];
    return button(label, stop, { class: "stop-key", title: form.title, disabled: !this.#mayWork });
  }

  #telephoneKeys(forms) {
    const choicesOf = (form) => partyOf(form)?.choices ?? [];
    const parties = new Map(forms.flatMap(choicesOf).map(({ value, label }) => [value, label]));
    const formsFor = (party) => forms.filter((form) => choicesOf(form).some(({ value }) => value === party));
    return [
      ...[...parties].map(([party, label]) => this.#key(label, formsFor(party), { party })),
      ...forms
        .filter((form) => !partyOf(form))
        .map((form) => this.#key(SHORT_TITLES[form.id] ?? form.title, [form], {})),
    ];
  }

  #key(label, forms, answers) {
    const press = () => {
      const wasLifted = this.#lifted === key;
      this.#hangUp();
      if (wasLifted) return;
      this.#lifted = key;
      key.ariaPressed = "true";
      if (answers.party === undefined) this.#complete(forms[0], answers);
      else
        this.#offer(
          label,
          "phrases",
          forms.map((form) => button(form.title, () => this.#complete(form, answers))),
        );
    };
    const key = button(label, press, { class: "key", "aria-pressed": "false", disabled: !this.#mayWork });
    return key;
  }

  /** Asks for the next thing that is missing, or else makes the call. */
  #complete(form, answers) {
    const field = fieldsOf(form).find((each) => !(each.name in answers) && appliesTo(each, answers.subject));
    if (!field) return this.#say(form, answers);
    const choose = (value) => this.#complete(form, { ...answers, [field.name]: value });
    if (field.type === "text") return this.#offer(form.title, "phrases", wordsFor(field, choose));
    this.#offer(
      field.only_for ? `${answers.subject}: ${field.label}` : form.title,
      field.only_for ? "phrases" : "subjects",
      keysOf(field, answers.subject).map(({ value, label }) => button(label, () => choose(value))),
    );
  }

  #offer(heading, kind, choices) {
    const hangUp = button("×", () => this.#hangUp(), { "aria-label": t("Hang up") });
    // The second half of a double click would land on whatever has taken the first one's place, and say it.
    const list = html("div", { class: kind }, choices);
    list.addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });
    this.#menu.replaceChildren(html("header", {}, html("b", {}, heading), hangUp), list);
    this.#menu.hidden = false;
    choices[0].focus({ preventScroll: true });
    this.#menu.scrollTo(0, 0);
  }

  #say(form, answers) {
    this.#link.steps(stepOf(form, answers));
    this.#hangUp();
  }

  #hangUp() {
    this.#menu.hidden = true;
    if (!this.#lifted) return;
    this.#lifted.ariaPressed = "false";
    this.#lifted.focus({ preventScroll: true });
    this.#lifted = null;
  }
}
