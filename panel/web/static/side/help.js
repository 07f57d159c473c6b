import { html } from "../dom.js";
import { t } from "../texts.js";

const TOPICS = [
  [
    t("Push"),
    t(
      "Click or touch a button, or reach it with Tab and press Space. A button marked with a bar stays in until you press it again; the others spring back.",
    ),
  ],
  [
    t("Pull"),
    t(
      "A button with an arrow pointing up is pulled when you press it. To pull a route button, choose Pull first, right-click it, or press the up arrow.",
    ),
  ],
  [
    t("Routes"),
    t(
      "On a track diagram, press the start button at a signal (green for a train, white for shunting), then the end button with a square. Pull the start button to cancel.",
    ),
  ],
  [
    t("Keep held"),
    t(
      "Choose Keep held, then the button; or press it with Shift. It stays held, with a stopwatch, while you work the others. Press it again to let go.",
    ),
  ],
  [
    t("Seals"),
    t("A sealed button does not move. Press its lead seal to cut it. The maintainer hangs a new one."),
  ],
  [
    t("Covers and locks"),
    t("Press a cover to lift it, or the lock beside a button to unlock it. Neither leaves a trace."),
  ],
  [
    t("Rotary switches"),
    t("On a crossing's box, one press turns a rotary switch right and the next turns it back. The arrow keys turn it too."),
  ],
  [
    t("Explain"),
    t(
      "Choose a lamp, a bell or a counter to read what it means. For a button or a seal, or from the keyboard, choose Explain first.",
    ),
  ],
  [t("Enlarge"), t("Press the magnifying glass in the corner of a box. Press it again to put the box back.")],
  [
    t("Office"),
    t(
      "To call, press a key, then what to say, then what it is about. STOP gives the general call at once. Press a book's cover to write in it or print it.",
    ),
  ],
];

// These take the place of the topic Routes.
const Z1_TOPICS = [
  [
    t("Routes"),
    t("Press the start button at a signal (green for a train, white for shunting), then the white button just behind the route's last point. On a station track that is the shunt button of the opposite signal. Rušení drops a choice. Pull the start button to cancel a locked route."),
  ],
  [t("Variants"), t("To lead a route another way, press a white button on that way between the start and the end.")],
  [t("Departures"), t("The exit signal clears only after you have pulled Evidence odjezdu for that line.")],
  [
    t("Points"),
    t("Routes move only the points whose switches are in the centre. Hold Kontrola polohy výhybek to see how they lie. In a failed section, keep Nouzové přestavení held, turn the switch, and let go once the point has arrived."),
  ],
  [
    t("Releasing a section"),
    t("Cut the seal of each section under Nouzové zrušení závěru and press its button. Then press Rušení, and wait 3 minutes."),
  ],
  [
    t("Calling-on"),
    t("First lock what you can by a shunt route, turn the switches of the points on the path and its flank, and close the crossings. At an entry signal, hold its button. At an exit signal, keep the throat's button held, then pull the green start button and hold that."),
  ],
  [t("Tag"), t("Choose Tag, then a button or switch, to hang a reminder tag or take it off. A tag locks nothing.")],
  [
    t("Keys and local boxes"),
    t("Push the button to release a lock's key or to offer a local box, and pull it when the shunter has finished. To take a box back in an emergency, keep Nouzové převzetí held as you pull."),
  ],
];

const LINE_TOPICS = [
  [
    t("Line telephone"),
    t("In the Office, press the neighbour's key under Line telephone, then a message. Check the train and the time, read the sentence, and press Say it. The key shows what stands agreed."),
  ],
  [
    t("The block"),
    t("A line with a block has three lamps at its end. White means that the block is free. Green, in the arrow to the line, means that you may send trains. Red, in the arrow from the line, means that the neighbour may."),
  ],
];

export function help(isZ1 = false, worksLines = false) {
  const topics = isZ1 ? TOPICS.flatMap((topic) => (topic[0] === t("Routes") ? Z1_TOPICS : [topic])) : TOPICS;
  return html(
    "dl",
    { class: "help" },
    [...topics, ...(worksLines ? LINE_TOPICS : [])].map(([topic, text]) => [html("dt", {}, topic), html("dd", {}, text)]),
  );
}
