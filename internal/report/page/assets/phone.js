// The model handset's screen. A primary notification and its text share a card.
import {$, el, seconds, spaced, capital, changed, isCMAS} from './dom.js';

function title(alert) {
  if (alert.warning_type) return `${spaced(alert.warning_type.split(',')[0])} warning`;
  const name = alert.warning.class ?? `message ${alert.warning.message_id}`;
  return spaced(name.replace('_additional_language', '').replace(/^(extreme|severe)_.*/, '$1')) + (isCMAS(alert.kind) ? ' alert' : ' warning');
}

// since is when the handset entered the cell; the delay of an older warning counts from then.
function card(alerts, since, onAir) {
  const [first] = alerts, text = alerts.findLast(a => a.text);
  return el(`div.alert.${isCMAS(first.kind) ? 'cmas' : 'etws'}.${onAir ? '' : 'over'}`,
    el('h3', capital(title(first))),
    text && el('p.users', {lang: text.language ?? '', dir: 'auto'}, text.text),
    el('small', first.warning.label, !onAir && ', no longer on the air'),
    alerts.map(a => el('small', `${a.kind} ${seconds(a.delay_ms)} after ${since && a.at_ms - a.delay_ms === since ? 'entering the cell' : 'the request'}`)));
}

const silence = (warning, why, again) => el('p.silence', el('b', `${warning.label} is not shown${again ? ' again' : ''}: `), `${why}.`);

export function showPhone({cell, nr, alerts, silences, state, since_ms: since}) {
  const onAir = state.warnings.map(w => w.label);
  if (!changed($('screen'), [cell, alerts, silences, onAir, state.state])) return;
  const items = [...Map.groupBy(alerts, a => a.warning.label)].map(([label, all]) => {
    const shown = all.filter(a => !a.withheld), last = all.at(-1);
    return {at: last.at_ms, node: shown.length ? card(shown, since, onAir.includes(label)) : silence(last.warning, last.withheld)};
  }).concat(silences.map(s => ({at: s.at_ms, node: silence(s.warning, s.text, alerts.some(a => !a.withheld && a.warning.label === s.warning.label))})));
  $('phone-cell').textContent = `in cell ${cell}`;
  $('screen').replaceChildren(el('div.status', el('span', state.tais[0].split('/')[0]), el('span', state.state === 'failed' ? 'no warning service' : nr ? 'NR' : 'LTE')),
    ...items.length ? items.sort((a, b) => b.at - a.at).map(item => item.node) : [el('p.quiet', 'No alerts', el('br'), since ? `No warning since ${seconds(since)}` : 'No warning has come yet')]);
  $('screen').scrollTop = 0;
}
