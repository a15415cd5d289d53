// The server's API. A token comes in the URL's fragment, and is kept for this tab alone.
import {$, el} from './dom.js';

function takeToken() {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (!given) return false;
  sessionStorage.token = given;
  history.replaceState(null, '', location.pathname);
  return true;
}
takeToken();
addEventListener('hashchange', () => takeToken() && location.reload());

async function call(path, query = {}, options = {}) {
  const headers = {...options.headers, ...sessionStorage.token && {Authorization: `Bearer ${sessionStorage.token}`}};
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, {...options, headers});
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error ?? response.statusText);
  return response;
}

export const get = async (path, query) => (await call(path, query)).json();
export const post = async (path, body) =>
  (await call(path, {}, {method: 'POST', headers: {'Content-Type': 'application/json'}, body: JSON.stringify(body)})).json();

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export const download = async (path, query, name) => save(await (await call(path, query)).blob(), name);

// stream calls onStatus(status, rows) until the server goes. EventSource cannot send a token.
export async function stream(after, onStatus) {
  const reader = (await call('events', {after})).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', rows = [], chunk; !(chunk = await reader.read()).done;) {
    const events = (rest + chunk.value).split('\n\n');
    rest = events.pop();
    for (const event of events) {
      const data = JSON.parse(event.slice(event.indexOf('data: ') + 6));
      if (event.startsWith('event: row')) rows.push(data);
      else onStatus(data, rows.splice(0));
    }
  }
}

let noticeTimer;
export function notice(text, stays) {
  clearTimeout(noticeTimer);
  $('notice').textContent = text;
  $('notice').hidden = !text;
  if (!stays) noticeTimer = setTimeout(() => notice(''), 6000);
}

// action makes a handler whose failure is shown.
export const action = work => async (...args) => {
  try { await work(...args); } catch (error) { notice(error.message); }
};

// latest makes a function that runs work once at a time, and once more if it was called meanwhile.
export function latest(work) {
  let running = false, again = false;
  return action(async () => {
    again = true;
    if (running) return;
    running = true;
    try {
      while (again) {
        again = false;
        await work();
      }
    } finally { running = false; }
  });
}
