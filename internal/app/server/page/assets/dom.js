// Makes elements. A string among their children becomes text, never markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {string} id */
export const byID = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...present(children));
  return made;
}

/** Strokes in a square of 20. */
const ICONS = {
  up: "M5 12l5-5 5 5",
  down: "M5 8l5 5 5-5",
  cross: "M5.5 5.5l9 9m0-9l-9 9",
  plus: "M10 4v12M4 10h12",
  minus: "M4 10h12",
  fit: "M3 7V3h4m6 0h4v4m0 6v4h-4m-6 0H3v-4",
  pin: "M10 18s5.5-5.5 5.5-10a5.5 5.5 0 0 0-11 0c0 4.5 5.5 10 5.5 10zm0-10.5v1",
  barrier: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM6.5 10h7",
  link: "M6.5 13.5l7-7M5 13a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM15 3a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  straight: "M10 17V3M5.5 7.5L10 3l4.5 4.5",
  turn: "M5 17v-6a3 3 0 0 1 3-3h9m-4-4l4 4-4 4",
  slight: "M7 17v-5l8-8M9.5 4H15v5.5",
  uturn: "M15 17V7.5a4 4 0 0 0-8 0V15m-3.5-3.5L7 15l3.5-3.5",
  roundabout: "M15.6 7.5A6.2 6.2 0 1 0 16 11.5M16.5 3v4.8h-4.8",
  flag: "M5 18V3h11l-2.5 3.5L16 10H5",
};

/** @param {keyof typeof ICONS} name */
export const icon = (name) => shape("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, shape("path", { d: ICONS[name] }));

/**
 * @param {keyof typeof ICONS} name
 * @param {string} label what it does, for the eye and for a screen reader
 * @param {Partial<HTMLButtonElement>} properties
 */
export const iconButton = (name, label, properties) =>
  element("button", { className: "square", ariaLabel: label, title: label, ...properties }, icon(name));

/** @type {WeakMap<Element, unknown[]>} */
const shown = new WeakMap();

/**
 * Builds the children of a container again, if any of what they show has changed. The control
 * with the same id keeps the focus, and any text that is being typed.
 * @param {Element} container
 * @param {unknown[]} inputs compared by identity
 * @param {() => Child[]} build
 */
export function fill(container, inputs, build) {
  const before = shown.get(container);
  if (before?.length === inputs.length && before.every((input, i) => input === inputs[i])) return;
  shown.set(container, inputs);

  const focused = container.contains(document.activeElement) ? document.activeElement : null;
  const isTyping = focused instanceof HTMLInputElement && focused.value !== focused.defaultValue;
  if (focused instanceof HTMLInputElement) focused.onblur = null; // To be replaced is not to be left.
  container.replaceChildren(...present(build()));
  const successor = focused?.id ? document.getElementById(focused.id) : null;
  successor?.focus({ preventScroll: true });
  if (isTyping && successor instanceof HTMLInputElement) successor.value = focused.value;
}

/**
 * Makes an input that hands over its text on Enter, or when it is left.
 * @param {Partial<HTMLInputElement>} properties
 * @param {(text: string) => void} accept
 */
export function field(properties, accept) {
  const input = element("input", { autocomplete: "off", spellcheck: false, ...properties });
  const commit = () => {
    const text = input.value;
    if (text === input.defaultValue) return;
    input.value = input.defaultValue; // The state will bring the new text.
    accept(text);
  };
  input.onblur = commit;
  input.onkeydown = (event) => {
    if (event.key === "Enter" && !event.isComposing) commit();
  };
  return input;
}
