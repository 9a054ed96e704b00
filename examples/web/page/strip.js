// The whole number as a bar, from its first digit on the left. It marks the window, and a click or
// an arrow key reads elsewhere.

import { grouped } from './format.js';

/** A longer number can be read only near its ends. */
const LAST_POSITION = 2n ** 64n - 1n;
const RESOLUTION = 1_000_000;
const KEY_STEPS = { ArrowLeft: -0.01, ArrowDown: -0.01, ArrowRight: 0.01, ArrowUp: 0.01, PageDown: -0.1, PageUp: 0.1, Home: -1, End: 1, Enter: 0 };

const clamp = (value, low, high) => (value < low ? low : value > high ? high : value);

export class Strip {
  #map = document.getElementById('map');
  #bar = document.getElementById('strip');
  #marker = document.getElementById('marker');
  #hint = document.getElementById('strip-hint');
  #length;
  #window;
  #share = 0.5;

  /** `read(place, position)` is called with the name of a flag, and the position if it takes one. */
  constructor(read) {
    const shareOf = ({ clientX }) => {
      const { left, width } = this.#bar.getBoundingClientRect();
      return clamp((clientX - left) / width, 0, 1);
    };
    const readAt = (share) => {
      this.#share = clamp(share, 0, 1);
      read(...this.#target(this.#share));
    };
    this.#bar.onclick = (event) => readAt(shareOf(event));
    this.#bar.onpointermove = (event) => this.#showHint(this.#target(shareOf(event))[1]);
    this.#bar.onpointerleave = () => this.#showHint();
    this.#bar.onkeydown = (event) => {
      const step = KEY_STEPS[event.key];
      if (step === undefined || event.altKey) return;
      event.preventDefault();
      readAt(this.#share + (this.#length > LAST_POSITION ? Math.sign(step) : step));
    };
  }

  /** With no length, the strip is hidden. */
  setLength(length) {
    this.#length = length && BigInt(length);
    this.#map.hidden = !length;
    this.#showHint();
    this.#mark();
  }

  setWindow(window) {
    this.#window = window;
    this.#mark();
  }

  #target(share) {
    if (this.#length > LAST_POSITION || share === 0 || share === 1) return [share < 0.5 ? 'first' : 'last'];
    const skipped = (this.#length * BigInt(Math.floor(share * RESOLUTION))) / BigInt(RESOLUTION);
    return ['at', this.#length - skipped];
  }

  #showHint(position) {
    const idle = this.#length > LAST_POSITION ? 'click to read an end' : 'click to read anywhere';
    this.#hint.textContent = position ? `position ${grouped(position)}` : idle;
  }

  #mark() {
    const length = this.#length;
    const skipped = length && this.#window && digitsBefore(this.#window, length);
    this.#marker.hidden = typeof skipped !== 'bigint';
    if (this.#marker.hidden) return;
    const [from, to] = [skipped, skipped + this.#window.count].map(
      (digits) => Number((clamp(digits, 0n, length) * BigInt(RESOLUTION)) / length) / RESOLUTION,
    );
    this.#share = from;
    this.#marker.style.left = `${50 * (from + to)}%`;
    this.#marker.style.width = `${100 * (to - from)}%`;
    this.#bar.ariaValueNow = Math.round(100 * from);
  }
}

function digitsBefore({ place, position, count }, length) {
  switch (place) {
    case 'first': return 0n;
    case 'last': return length - count;
    case 'middle': return length - (length + count + 1n) / 2n;
    case 'at': return length - position;
    case 'from-left': return position - 1n;
    default: return undefined;
  }
}
