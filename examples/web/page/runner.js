// Runs one job at a time in a worker, and shows its plan, progress and errors.

import { duration, element, size } from './format.js';

/** A job that is planned to take longer waits for a click. */
const SHORT_SECONDS = 5;
/** A job that ends sooner never shows a progress bar. */
const QUIET_MILLISECONDS = 200;
/** Characters shown on each side of a fault. */
const CONTEXT = 30;

/** Compiled once, for all workers. */
const compiled = fetch('digitscope_bg.wasm').then(async (reply) => WebAssembly.compile(await reply.arrayBuffer()));

/** The job was cancelled, or another took its place. */
export class Stopped extends Error {}

export class Runner {
  #parts;
  #stop = () => {};

  constructor(container) {
    container.append(document.getElementById('status').content.cloneNode(true));
    const selectors = { error: '.error', job: '.job', plan: '.plan', bar: 'progress', start: '.start', cancel: '.cancel' };
    this.#parts = Object.fromEntries(Object.entries(selectors).map(([name, selector]) => [name, container.querySelector(selector)]));
    this.#parts.cancel.onclick = () => {
      this.reset();
      this.#show('Cancelled.', []);
    };
  }

  /** Ends any job, and clears what is shown. */
  reset() {
    this.#stop();
    this.#parts.job.hidden = this.#parts.error.hidden = true;
  }

  /** Resolves to `{ plan, reply, file, seconds }`. Rejects with `Stopped`, or with a failure. */
  run(flags, onPlan = () => {}) {
    this.reset();
    // A worker cannot hear a message while it computes, so cancelling ends it. That also gives
    // back its memory, which a WebAssembly module never does.
    const worker = new Worker('worker.js', { type: 'module' });
    const pieces = [];
    let plan, startedAt;
    let status = 'Planning…';
    const showProgress = () => this.#show(status, ['bar', 'cancel']);
    const timer = setTimeout(showProgress, QUIET_MILLISECONDS);
    this.#parts.bar.removeAttribute('value');

    return new Promise((resolve, reject) => {
      const end = (settle, outcome) => {
        worker.onmessage = worker.onerror = null;
        worker.terminate();
        clearTimeout(timer);
        this.#stop = () => {};
        this.#parts.job.hidden = true;
        settle(outcome);
      };
      const start = () => {
        startedAt = performance.now();
        worker.postMessage({ kind: 'start' });
      };
      const handlers = {
        plan: (message) => {
          plan = message;
          onPlan(plan);
          this.#parts.plan.textContent = status = describe(plan, flags);
          if (plan.seconds <= SHORT_SECONDS) return start();
          clearTimeout(timer);
          this.#show(status, ['start']);
          this.#parts.start.onclick = () => {
            showProgress();
            this.#parts.cancel.focus();
            start();
          };
        },
        progress: ({ share }) => (this.#parts.bar.value = share),
        // A browser can keep a blob on disk.
        bytes: ({ bytes }) => pieces.push(new Blob([bytes])),
        reply: (reply) => {
          const file = plan.isFile ? new Blob(pieces, { type: 'text/plain' }) : undefined;
          end(resolve, { plan, reply, file, seconds: (performance.now() - startedAt) / 1000 });
        },
        failure: (failure) => end(reject, failure),
      };
      this.#stop = () => end(reject, new Stopped());
      worker.onmessage = ({ data }) => handlers[data.kind](data);
      worker.onerror = () => end(reject, { message: 'this browser could not start a worker' });
      compiled.then(
        (module) => worker.postMessage({ kind: 'plan', module, flags }),
        (error) => worker.onerror && end(reject, { message: `this browser could not load the program: ${error.message}` }),
      );
    });
  }

  /** Shows a failure, with its place marked if that is in `text`, the number as it was typed. */
  showFailure(failure, text) {
    if (failure instanceof Stopped) return;
    const { error } = this.#parts;
    // An error of size names its place in words.
    const named = / at line (\d+), column (\d+), and the limit/.exec(failure.message) ?? [];
    const { line = named[1], column = named[2] } = failure;
    error.replaceChildren(failure.message, line ? excerpt(text, line, column) : '');
    error.hidden = false;
  }

  #show(status, controls) {
    this.#parts.plan.textContent = status;
    for (const name of ['bar', 'start', 'cancel']) this.#parts[name].hidden = !controls.includes(name);
    this.#parts.job.hidden = false;
  }
}

function describe({ seconds, bytes }, flags) {
  const mayEndEarly = flags.some(([name]) => name === 'find');
  return `This takes ${mayEndEarly ? 'up to' : 'about'} ${duration(seconds)} and ${size(bytes)} of memory.`;
}

function excerpt(text, line, column) {
  const characters = [...(text.split(/\r\n|[\n\r\u2028\u2029]/)[line - 1] ?? '')];
  const at = column - 1;
  const before = (at > CONTEXT ? '…' : '') + characters.slice(Math.max(0, at - CONTEXT), at).join('');
  const after = characters.slice(at + 1, at + CONTEXT).join('') + (characters.length > at + CONTEXT ? '…' : '');
  return element('code', '', before, element('mark', '', characters[at] ?? ' '), after);
}
