// Keeps a page up to date. The console renders; this changes only what differs, so focus and typing survive.

const live = document.getElementById("live");
const offline = document.getElementById("offline");
const TRANSIENT = ["aria-busy", "aria-disabled"];
let asked = 0;
let shown = 0;
let lastHeard = new Date();
let skew = 0;

/** The time by the console's clock, which this device's need not keep. */
export function consoleTime() {
  return new Date(Date.now() + skew);
}

/** `14:30:05`, as the record writes it. */
export function timeOfDay(date) {
  return date.toTimeString().slice(0, 8);
}

function patch(node, fresh) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== fresh.nodeValue) node.nodeValue = fresh.nodeValue;
    return;
  }
  for (const { name } of [...node.attributes]) {
    const kept = TRANSIENT.includes(name) || fresh.hasAttribute("data-keep");
    if (!kept && !fresh.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  if (!fresh.hasAttribute("data-keep")) patchChildren(node, fresh);
}

function patchChildren(parent, fresh) {
  const key = (node) => node.getAttribute?.("id") ?? "";
  const wanted = [...fresh.childNodes];
  const keys = new Set(wanted.map(key));
  // What has gone is removed first, since moving a node past it would take the focus from that node.
  for (const child of [...parent.children]) if (key(child) && !keys.has(key(child))) child.remove();
  let next = parent.firstChild;
  for (const child of wanted) {
    const old = key(child) ? [...parent.children].find((one) => key(one) === key(child)) : next;
    if (old?.nodeName === child.nodeName && key(old) === key(child)) {
      while (next !== old && !key(next)) next = drop(next);
      if (next === old) next = old.nextSibling;
      else parent.insertBefore(old, next);
      patch(old, child);
    } else {
      parent.insertBefore(child, next);
    }
  }
  while (next) next = drop(next);
}

function drop(node) {
  const following = node.nextSibling;
  node.remove();
  return following;
}

/** A part of the page, as the console renders it now. */
export async function fetchPart(address) {
  const options = { headers: { Accept: "application/json" }, signal: AbortSignal.timeout(5000) };
  const response = await fetch(address, options).catch(() => null);
  if (!response?.ok) {
    throw new Error((await response?.json().catch(() => null))?.error ?? "The console does not answer.");
  }
  skew = Date.parse(response.headers.get("Date")) + 500 - Date.now() || 0;
  return Object.assign(document.createElement("template"), { innerHTML: await response.text() }).content;
}

export async function refresh() {
  const turn = ++asked;
  const fresh = await fetchPart(live.dataset.source).catch((error) => error);
  if (turn < shown) return;
  shown = turn;
  const lost = fresh instanceof Error;
  offline.hidden = !lost;
  live.classList.toggle("stale", lost);
  if (lost) {
    const words = `${fresh.message} This page shows how things stood at ${timeOfDay(lastHeard)}.`;
    if (offline.textContent !== words) offline.textContent = words;
    return;
  }
  lastHeard = new Date();
  patchChildren(live, fresh);
  live.dispatchEvent(new Event("refreshed"));
}

async function poll() {
  try {
    await refresh();
  } finally {
    setTimeout(poll, live.dataset.every);
  }
}

// A browser slows the timers of a page that is out of sight.
document.addEventListener("visibilitychange", () => document.hidden || refresh());
setTimeout(poll, live.dataset.every);
