// A drawing that can be panned and zoomed, by pointer and by keyboard.

import { html, svg } from "./dom.js";

const [MIN_SCALE, MAX_SCALE, MAX_FITTED_SCALE] = [0.05, 4, 1.25];
const MARGIN = 20;
/** A drawing that nearly fits is shrunk until it does. */
const NEARLY = 0.8;
/** A pointer that moves further than this is dragging, not clicking. */
const DRAG_DISTANCE = 4;
/** @type {Record<string, [number, number]>} */
const PAN_KEYS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

export class Viewport {
  x = 0;
  y = 0;
  scale = 1;
  /** Whether the user has panned or zoomed since the drawing was last fitted. */
  moved = false;
  content = svg("g", { class: "drawing" });

  /** @param {(target: Element) => void} pick What a click does. */
  constructor(pick) {
    /** @type {{x: number, y: number, isDrag: boolean} | null} */
    let press = null;
    const marker = (/** @type {string} */ id) =>
      svg(
        "marker",
        {
          id,
          viewBox: "0 0 8 8",
          refX: 8,
          refY: 4,
          markerWidth: 9,
          markerHeight: 9,
          markerUnits: "userSpaceOnUse",
          orient: "auto",
        },
        svg("path", { class: id, d: "M0 0.5L8 4L0 7.5z" }),
      );
    this.element = html(
      "div",
      {
        class: "viewport",
        tabindex: 0,
        role: "application",
        "aria-label": "State graph. Arrow keys pan, plus and minus zoom, 0 fits.",
        pointerdown: (/** @type {PointerEvent} */ event) => {
          press = event.button === 0 ? { x: event.clientX, y: event.clientY, isDrag: false } : null;
        },
        pointermove: (/** @type {PointerEvent} */ event) => {
          if (!press || event.buttons === 0) return;
          const [dx, dy] = [event.clientX - press.x, event.clientY - press.y];
          if (!press.isDrag && Math.hypot(dx, dy) < DRAG_DISTANCE) return;
          this.element.setPointerCapture(event.pointerId);
          press = { x: event.clientX, y: event.clientY, isDrag: true };
          this.pan(dx, dy);
        },
        click: (event) => press?.isDrag || pick(event.target),
        wheel: (/** @type {WheelEvent} */ event) => {
          event.preventDefault();
          const { left, top } = this.element.getBoundingClientRect();
          const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30);
          this.zoom(Math.exp(-pixels / 500), event.clientX - left, event.clientY - top);
        },
        keydown: (/** @type {KeyboardEvent} */ event) => {
          if (!(event.key in PAN_KEYS) || event.altKey) return;
          event.preventDefault();
          this.pan(...PAN_KEYS[event.key]);
        },
      },
      svg("svg", {}, svg("defs", {}, ["call", "return", "trouble", "hidden"].map(marker)), this.content),
    );
  }

  #apply() {
    this.content.setAttribute("transform", `translate(${this.x} ${this.y}) scale(${this.scale})`);
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    [this.x, this.y, this.moved] = [this.x + dx, this.y + dy, true];
    this.#apply();
  }

  /** @param {number} factor */
  zoom(factor, x = this.element.clientWidth / 2, y = this.element.clientHeight / 2) {
    const scale = Math.max(MIN_SCALE, Math.min(MAX_SCALE, this.scale * factor));
    const growth = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.x - x) * growth, (this.y - y) * growth);
  }

  /** Shows all of the drawing, or as much as is possible at the smallest scale that is wanted. */
  fit(smallest = MIN_SCALE) {
    const [box, { clientWidth: width, clientHeight: height }] = [this.content.getBBox(), this.element];
    if (width === 0 || box.width === 0) return;
    const whole = Math.min(MAX_FITTED_SCALE, (width - 2 * MARGIN) / box.width, (height - 2 * MARGIN) / box.height);
    this.scale = whole > smallest * NEARLY ? whole : smallest;
    this.x = width / 2 - (box.x + box.width / 2) * this.scale;
    this.y = height / 2 - (box.y + box.height / 2) * this.scale;
    this.moved = false;
    this.#apply();
  }

  /**
   * Pans to an element, unless it can be seen.
   * @param {Element | null} element
   */
  bringIntoView(element) {
    if (!element) return;
    const [outer, inner] = [this.element.getBoundingClientRect(), element.getBoundingClientRect()];
    const all = this.content.getBoundingClientRect();
    // Towards the middle, but no further than the drawing reaches.
    const shift = (/** @type {"left" | "top"} */ start, /** @type {"right" | "bottom"} */ end) => {
      const [before, after] = [inner[start] - outer[start], outer[end] - inner[end]];
      if (before >= MARGIN && after >= MARGIN) return 0;
      const [one, other] = [outer[start] + MARGIN - all[start], outer[end] - MARGIN - all[end]];
      return Math.max(Math.min(one, other), Math.min(Math.max(one, other), (after - before) / 2));
    };
    this.x += shift("left", "right");
    this.y += shift("top", "bottom");
    this.#apply();
  }
}
