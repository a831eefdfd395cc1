// Asking the server. Addresses are relative, so the page also works behind a proxy's prefix.

export class Refusal extends Error {
  constructor({ message, parameter, candidates }) {
    super(message);
    Object.assign(this, { parameter, candidates });
  }
}

/** The JSON, with the server's `notes` added. Throws a Refusal, or the signal's AbortError. */
export async function ask(path, parameters = {}, signal = undefined) {
  const address = `${path}?${new URLSearchParams(parameters)}`;
  let response, body;
  try {
    response = await fetch(address, { signal });
    body = await response.json();
  } catch {
    signal?.throwIfAborted();
    throw new Refusal({ message: "The server cannot be reached. Try again in a moment." });
  }
  if (!response.ok) throw new Refusal(body);
  return { ...body, notes: JSON.parse(response.headers.get("Planner-Notes") ?? "[]") };
}

/** Gives a new signal at each call and aborts the one before, so late answers are dropped. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
