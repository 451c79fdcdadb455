// Talks to the server, and says in plain words when that fails or takes long.

import { state, update } from "./state.js";

/** A task that takes this many milliseconds gets a notice. */
const SLOW = 700;
/** The server answers within its own time limit. After this many seconds more, it is not going to. */
const GRACE = 5;
/** The server's usual time limit, for as long as its own is not known. */
const USUAL_TIMEOUT = 30;
/** The pause before a task is tried again doubles from the first of these milliseconds to the second. */
const FIRST_PAUSE = 1000, LONGEST_PAUSE = 15000;
const BUSY_STATUSES = [429, 502, 503];

export class ServerError extends Error {
  /**
   * @param {string} message
   * @param {boolean} passes whether the same request may succeed later
   * @param {string} [detail] the server's own words
   */
  constructor(message, passes, detail) {
    super(message);
    this.detail = detail;
    this.passes = passes;
  }
}

/** @param {Response} response */
async function refusal(response) {
  const problem = await response.json().catch(() => ({}));
  if (BUSY_STATUSES.includes(response.status)) return new ServerError(`The server is busy or starting (${response.status}).`, true);
  const detail = problem.errors?.[0]?.message ?? problem.detail ?? `status ${response.status}`;
  return new ServerError(`The server could not answer: ${detail}`, false, detail);
}

/**
 * Sends a request and reads its answer. It fails with a ServerError, unless it is aborted.
 * @template T
 * @param {string} path
 * @param {RequestInit} options
 * @param {(response: Response) => T | Promise<T>} read
 * @param {number} [seconds] how long to wait
 * @returns {Promise<T>}
 */
export async function request(path, options, read, seconds = (state.graph?.timeout_seconds ?? USUAL_TIMEOUT) + GRACE) {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), 1000 * Math.min(seconds, 24 * 3600)); // A longer timer overflows.
  const signal = AbortSignal.any([deadline.signal, options.signal].filter((given) => !!given));
  try {
    const response = await fetch(path, { ...options, signal });
    if (!response.ok) throw await refusal(response);
    const answer = await read(response);
    signal.throwIfAborted();
    return answer;
  } catch (error) {
    options.signal?.throwIfAborted();
    if (error instanceof ServerError) throw error;
    if (deadline.signal.aborted) throw new ServerError(`The server did not answer within ${Math.round(seconds)} seconds.`, true);
    throw new ServerError("The connection to the server is lost. Is ppsp-pipe serve still running?", true);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Posts JSON, and returns the JSON value on each line of the answer.
 * @param {string} path
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
export function post(path, body, signal) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal };
  return request(path, options, async (response) => (await response.text()).trim().split("\n").map((line) => JSON.parse(line)));
}

let slowTimer = 0;
let retryTimer = 0;

/**
 * Runs a task that needs the server. If it fails in a way that may pass, it runs again
 * after a pause, unless another task has begun by then.
 * @param {() => Promise<void>} task
 */
export async function perform(task, pause = FIRST_PAUSE) {
  clearTimeout(retryTimer);
  if (state.tasks === 0) slowTimer = setTimeout(() => update({ slow: true }), SLOW);
  update({ tasks: state.tasks + 1 });
  try {
    await task();
    update({ trouble: null });
  } catch (error) {
    if (error instanceof ServerError) {
      const retry = () => perform(task, Math.min(2 * pause, LONGEST_PAUSE));
      update({ trouble: { message: error.message, retry: error.passes ? retry : undefined } });
      if (error.passes) retryTimer = setTimeout(retry, pause);
    } else if (!(error instanceof DOMException && error.name === "AbortError")) {
      throw error;
    }
  } finally {
    if (state.tasks === 1) clearTimeout(slowTimer);
    update({ tasks: state.tasks - 1, slow: state.slow && state.tasks > 1 });
  }
}
