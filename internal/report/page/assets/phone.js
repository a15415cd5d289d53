// The model handset's screen. A primary notification and its text share a card.
import {$, el, seconds, spaced, changed, isCMAS} from './dom.js';

function title(alert) {
  if (alert.warning_type) return `${spaced(alert.warning_type.split(',')[0])} warning`;
  const name = alert.warning.class ?? `message ${alert.warning.message_id}`;
  return spaced(name.replace('_additional_language', '').replace(/^(extreme|severe)_.*/, '$1')) + (isCMAS(alert.kind) ? ' alert' : ' warning');
}

// since is when the handset entered the cell; the delay of an older warning counts from then.
function card(alerts, since) {
  const [first] = alerts, text = alerts.findLast(a => a.text), withheld = alerts.find(a => a.withheld)?.withheld;
  const heading = title(first);
  return el(`div.alert.${isCMAS(first.kind) ? 'cmas' : 'etws'}.${withheld ? 'withheld' : ''}`,
    el('h3', heading[0].toUpperCase() + heading.slice(1)),
    withheld ? el('p', `Not shown: ${withheld}`) : text && el('p.users', {lang: text.language ?? ''}, text.text),
    el('small', first.warning.label), alerts.map(a => el('small', `${a.kind} ${seconds(a.delay_ms)} after ${since && a.at_ms - a.delay_ms === since ? 'entering the cell' : 'the request'}`)));
}

export function showPhone({cell, alerts, state, since_ms: since}) {
  if (!changed($('screen'), [cell, alerts, state.state === 'failed'])) return;
  const cards = [...Map.groupBy(alerts, a => a.warning.label).values()].reverse().map(group => card(group, since));
  $('phone-cell').textContent = `in cell ${cell}`;
  $('screen').replaceChildren(el('div.status', el('span', state.tais[0].split('/')[0]), el('span', state.state === 'failed' ? 'no warning service' : 'LTE')),
    ...cards.length ? cards : [el('p.quiet', 'No alerts')]);
  $('screen').scrollTop = 0;
}
