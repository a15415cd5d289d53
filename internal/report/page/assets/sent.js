// The warnings that have been sent, what has become of each, and what can be done to it.
import {$, el, plural, seconds, spaced, changed, refill, grouped} from './dom.js';
import {get, post, action, latest} from './api.js';
import {hex4} from './compose.js';

const SHOWN = 20;

// TS 23.041 9.4.1.2.1: an update counts in the last 4 bits.
const nextUpdate = serial => serial & 0xfff0 | serial + 1 & 0xf;

// outcome is what the base stations or the RNC made of a step, and whatever calls for attention.
function outcome({reasons}) {
  const told = reasons.filter(r => r.attention || !/^(CBC|MME|AMF)/.test(r.node) && !r.reason.endsWith('matched'));
  if (!told.length) return el('span.dim', !reasons.length ? 'on its way' : reasons.some(r => r.reason === 'not_matched') ? 'no cell is in the area' : 'no cell has had it');
  return told.flatMap((r, i) => [i > 0 && ', ', el(r.attention ? 'span.warn' : 'span', {title: `${r.text} (${r.clause})`}, `${spaced(r.reason)} ×${grouped(r.count)}`)]);
}

export class Sent {
  // goTo shows a cell that has a warning. It is called for each new one if follows says so.
  constructor(status, composer, goTo, follows) {
    Object.assign(this, {composer, goTo, follows});
    this.refresh = latest(async () => this.show(...await Promise.all([get('steps', {limit: 100}), get('warnings')])));
    $('kill-all').onclick = action(async () => {
      await this.send({kill: {all: true}});
      if (status.service_areas) await this.send({reset: {service_areas: 'all'}});
    });
  }

  async send(step) {
    const done = await post('steps', step);
    this.refresh();
    return done;
  }

  async sendNew(step) { this.awaited = (await this.send(step)).warning.label; }

  kill({step: {mme, amf, write_replace: {area, service_areas}}, warning}) {
    return this.send({mme, amf, kill: {message_id: warning.message_id, serial: hex4(warning.serial), area, service_areas}});
  }

  // replace sends the next update with the form's text. A concurrent warning replaces nothing, so the old one is killed first.
  async replace(sent) {
    const request = {...sent.step.write_replace, serial: hex4(nextUpdate(sent.warning.serial))}, {text, language} = this.composer.step().write_replace;
    if (text) Object.assign(request, {text, language, contents: undefined, dcs: undefined});
    const step = {...sent.step, write_replace: request};
    await post('preview', step);
    if (request.service_areas) request.old_serial = hex4(sent.warning.serial);
    if (request.concurrent) await this.kill(sent);
    await this.send(step);
  }

  show(steps, {items}) {
    const fates = new Map(items.map(f => [f.label, f])), warnings = new Map();
    if (fates.get(this.awaited)?.cells) {
      if (this.follows()) this.goTo(this.awaited);
      this.awaited = null;
    }
    if (!changed($('sent'), [steps, items])) return;
    for (const s of steps) {
      const label = s.warning?.label, request = s.step.write_replace ? s : warnings.get(label)?.request;
      warnings.delete(label);
      if (request && fates.has(label)) warnings.set(label, {request, last: s, fate: fates.get(label)});
    }
    const cards = [...warnings.values()].reverse().slice(0, SHOWN).map(w => this.card(w));
    refill($('sent'), cards.length ? cards : [el('p.empty', 'Nothing yet. Pick a preset and send it.')]);
  }

  card({request, last, fate: {cells, service_areas: areas, ended}}) {
    const {warning, step} = request, {concurrent, text, service_areas: toRNC} = step.write_replace;
    const live = cells + areas > 0, over = !live && request.reasons.some(r => /^(cell|RNC|service area|\S*NB) ?/.test(r.node));
    const button = (key, label, title, work) => el(`button.${key === 'where' ? 'link' : 'small'}.${key}`, {title, 'data-key': key + warning.label, onclick: action(work)}, label);
    const state = [cells > 0 && button('where', `On the air in ${plural(cells, 'cell')}`, 'Go to one of them', () => this.goTo(warning.label)),
      areas > 0 && `${cells ? 'and' : 'On the air in'} ${plural(areas, 'service area')}`, !live && 'Not on the air',
      ...Object.entries(ended).map(([how, n]) => `· ${how} in ${plural(n, 'cell')}`)];
    const other = (step.mme ?? step.amf ?? 1) % this.composer.size + 1;
    return el(`div.sent.${over ? 'over' : ''}`, {'data-warning': warning.label},
      el('div.bar', el(`b.key.${concurrent ? 'cmas' : 'etws'}`, warning.label), el('span.grow.clip', spaced(warning.class ?? '')), el('span.dim', seconds(last.at_ms))),
      el('div.dim.clip.text', {dir: 'auto', title: `For ${request.area}`}, text ?? 'no text'),
      el('div.state', state.filter(Boolean).flatMap(part => [part, ' '])),
      el('div.outcome.dim', 'Last request: ', outcome(last)),
      el('div.bar', toRNC ? button('again', 'Again', 'Send the same request again', () => this.send(step))
        : button('again', `Again by ${this.composer.nameOf(other)}`, 'Send the same request through the other member of the pool', () => this.send({...step, ...this.composer.through(other)})),
      !over && [button('replace', 'Replace', "Send its next update, with the form's text", () => this.replace(request)),
        button('kill', 'Kill', 'Stop it in its area', () => this.kill(request))]));
  }
}
