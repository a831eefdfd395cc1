// Requests to the server. Addresses are relative, so the page also works behind a proxy's prefix.

const TIMEOUT = 45_000; // milliseconds
const RETRY_PAUSES = { first: 2000, longest: 60_000 };
const UNREACHABLE = "The server cannot be reached.";
const TIMED_OUT = "The server is taking too long to answer.";

let clockError = 0; // how far the device's clock is ahead of the server's, in milliseconds
let underWay = 0;

/** A request that failed. `status` is missing if there was no response. */
export class ApiError extends Error {
  constructor({ message, parameter, candidates }, status = undefined) {
    super(message);
    Object.assign(this, { parameter, candidates, status });
  }

  /** Whether the same request may succeed later. */
  get isTemporary() {
    return !this.status || this.status >= 500 || [408, 429].includes(this.status);
  }
}

/** A value that is a list is repeated. */
export const searchParameters = (given) =>
  new URLSearchParams(
    Object.entries(given).flatMap(([name, value]) => [value].flat().map((one) => [name, one])),
  );

/** The JSON, with the server's `notes` added. Throws an ApiError, or the signal's AbortError. */
export async function getJson(path, parameters = {}, signal = undefined) {
  const { response, text } = await download(`${path}?${searchParameters(parameters)}`, signal);
  const [{ ok, status, headers }, body] = [response, parsed(text)];
  if (!body || (!ok && !body.message)) {
    // Such as a proxy's error page, or the login page of a wireless network.
    throw new ApiError({ message: `The server gave no usable answer (HTTP ${status}).` });
  }
  if (!ok) throw new ApiError(body, status);
  const difference = Date.now() - Date.parse(headers.get("Date"));
  clockError = Math.abs(difference) > TIMEOUT ? difference : 0;
  return { ...body, notes: JSON.parse(headers.get("Planner-Notes") ?? "[]") };
}

/** Tries until it succeeds, with growing pauses. It gives null once the signal is aborted. */
export async function getJsonPatiently(path, { signal, onFailure } = {}) {
  for (let pause = RETRY_PAUSES.first; ; pause = Math.min(2 * pause, RETRY_PAUSES.longest)) {
    try {
      return await getJson(path, {}, signal);
    } catch (error) {
      if (!isApiError(error)) return null;
    }
    onFailure?.();
    await new Promise((resolve) => {
      setTimeout(resolve, pause);
      addEventListener("online", resolve, { once: true });
    });
  }
}

async function download(address, signal) {
  signal?.throwIfAborted();
  const request = new AbortController();
  const abort = () => request.abort();
  const timer = setTimeout(abort, TIMEOUT);
  signal?.addEventListener("abort", abort);
  countRequests(1);
  try {
    const response = await fetch(address, { signal: request.signal, cache: "no-cache" });
    return { response, text: await response.text() };
  } catch {
    signal?.throwIfAborted();
    throw new ApiError({ message: request.signal.aborted ? TIMED_OUT : UNREACHABLE });
  } finally {
    countRequests(-1);
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

/** So that a program that drives the page can tell when it is at rest. */
function countRequests(change) {
  underWay += change;
  document.body.dataset.requests = underWay;
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** True for an ApiError, false for an aborted request. Any other error is a bug, and is thrown. */
export function isApiError(error) {
  if (error instanceof ApiError || error.name === "AbortError") return error instanceof ApiError;
  throw error;
}

/** The present by the server's clock, as a device's clock may be wrong. */
export const serverNow = () => new Date(Date.now() - clockError);

/** Gives a new signal at each call and aborts the one before, so late answers are dropped. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
