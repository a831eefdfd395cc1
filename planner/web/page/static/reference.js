// The API's reference page: sends a form's request, and shows the answer under it.

const MOST_CHARACTERS = 100_000;

/** With only what differs from the defaults, so that it can be copied as it is. */
function addressOf(form) {
  const address = new URL(form.getAttribute("action"), location.href);
  for (const field of form.querySelectorAll("[name]")) {
    if (field.value && field.value !== field.dataset.default) {
      address.searchParams.append(field.name, field.value);
    }
  }
  return address.href.replaceAll("%3A", ":").replaceAll("%2C", ",");
}

async function answerTo(address) {
  try {
    const response = await fetch(address);
    const notes = JSON.parse(response.headers.get("Planner-Notes") ?? "[]");
    const body = JSON.stringify(await response.json(), null, 2);
    const cut = body.length > MOST_CHARACTERS ? "\n… The link above has the rest." : "";
    return {
      status: [`Status ${response.status}.`, ...notes].join(" "),
      body: body.slice(0, MOST_CHARACTERS) + cut,
    };
  } catch {
    return { status: "The server did not answer.", body: "" };
  }
}

async function send(event) {
  event.preventDefault();
  const address = addressOf(event.target);
  const answer = event.target.querySelector(".answer");
  const [link, status, body] = answer.children;
  link.href = link.textContent = address;
  status.textContent = "Waiting for the answer…";
  body.textContent = "";
  answer.hidden = false;
  const found = await answerTo(address);
  if (link.textContent !== address) return; // another request has been sent since
  status.textContent = found.status;
  body.textContent = found.body;
}

for (const form of document.forms) form.addEventListener("submit", send);
