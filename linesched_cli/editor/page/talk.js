// Talking to the server. It holds all the state; this page asks for changes and shows the news.

const KEY = new URLSearchParams(location.search).get("key") ?? "";
const addressOf = (path, query = {}) => `${path}?${new URLSearchParams({ key: KEY, ...query })}`;
const GONE = "The editor has stopped. No edit is lost: run `linesched edit` again to go on.";

/** The state on the page, as `Session.state` writes it. */
let now = null;
let noticeTimer = null;
let requests = Promise.resolve();

function notify(text, seconds = 8) {
  clearTimeout(noticeTimer);
  Object.assign(byId("news"), { textContent: text, hidden: !text });
  if (text && seconds) noticeTimer = setTimeout(() => notify(""), 1000 * seconds);
}

/** Requests go one at a time, in the order made. Resolves to whether this one was carried out. */
function ask(request) {
  const send = async () => {
    const sent = { method: "POST", body: JSON.stringify(request) };
    const answer = await fetch(addressOf("/change"), sent).catch(() => null);
    const refusal = !answer ? GONE : answer.ok ? "" : await answer.text();
    notify(refusal.charAt(0).toUpperCase() + refusal.slice(1));
    if (refusal) announce("refused");
    return !refusal;
  };
  return (requests = requests.then(send));
}

/** Gives each new state to `receive`, for as long as the page is open. */
async function listen(receive) {
  let last = { version: -1, drawn: -1 };
  for (;;) {
    const news = await fetch(addressOf("/state", { after: last.version, drawn: last.drawn }))
      .then((answer) => (answer.ok ? answer.json() : undefined))
      .catch(() => undefined);
    if (news === undefined) {
      notify(GONE, 0);
      await new Promise((done) => setTimeout(done, 2000));
    } else {
      if (byId("news").textContent === GONE) notify("");
      if (news) last = { work: last.work, ghost: last.ghost, ...news };
      // On its own, so that a fault in drawing one state does not end the listening.
      if (news) queueMicrotask(receive.bind(null, last));
    }
  }
}
