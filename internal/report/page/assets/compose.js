// The form, what it would send, and the warnings that have been sent.
import {$, el, plural, seconds, spaced, changed, refill, grouped} from './dom.js';
import {get, post, action, latest} from './api.js';

const ETWS = {period: '5s', broadcasts: '20', concurrent: false, language: ''};
const CMAS = {period: '5s', broadcasts: '0', concurrent: true, language: 'en', warning_type: ''};
const PRESETS = {
  'ETWS earthquake': {...ETWS, message_id: 'earthquake', warning_type: 'earthquake', text: 'Earthquake. Strong shaking is expected. Drop, cover and hold on.'},
  'ETWS tsunami, in Japanese': {...ETWS, message_id: 'tsunami', warning_type: 'tsunami', text: '津波警報。ただちに高台へ避難してください。'},
  'ETWS primary only': {...ETWS, message_id: 'earthquake', warning_type: 'earthquake', period: '0s', broadcasts: '1', text: ''},
  'ETWS test': {...ETWS, message_id: 'etws_test', warning_type: 'test', broadcasts: '3', text: 'This is a test.'},
  'CMAS presidential': {...CMAS, message_id: 'presidential', text: 'National alert. Follow the instructions of local officials.'},
  'CMAS extreme, long': {...CMAS, message_id: 'extreme_immediate_observed', text: 'Flash flood emergency for this area until 9 PM. This is a dangerous and life-threatening situation. ' +
    'Move to higher ground now. Do not walk or drive through flood water. Do not travel unless you are fleeing a flooded area or have been told to leave. Shelters are open at all schools on the ridge. Check local media for more.'},
  'CMAS AMBER': {...CMAS, message_id: 'amber', text: 'AMBER Alert: a child is missing. Look for a grey van. Call the police if you see it.'},
  'CMAS monthly test': {...CMAS, message_id: 'monthly_test', broadcasts: '3', text: 'This is a test of the alert system. No action is needed.'},
};
const MAX_PAGES = 15, SHOWN = 20;

const hex4 = n => `0x${n.toString(16).padStart(4, '0')}`;
// TS 23.041 9.4.1.2.1: an update counts in the last 4 bits, and a new warning in the 10 before them.
const nextUpdate = serial => serial & 0xfff0 | serial + 1 & 0xf;
const nextCode = serial => serial & 0xc000 | serial + 0x10 & 0x3ff0;

export class Composer {
  constructor(status, selectedCell) {
    Object.assign(this, {fields: $('form').elements, mmes: status.mmes.length, selectedCell});
    this.preview = latest(() => post('preview', this.step()).then(p => this.showPreview(p),
      error => $('preview').replaceChildren(el('p.bad.users', error.message))));
    this.refresh = latest(async () => this.showSent(await get('steps', {limit: 100})));
    this.fields.mme.append(...status.mmes.map((m, i) => el('option', {value: i + 1}, m.name)));
    this.fields.serial.value = '0x4000';
    $('preset').append(...Object.keys(PRESETS).map(name => el('option', name)));
    $('preset').onchange = () => this.usePreset();
    this.fields.area_kind.onchange = action(() => this.suggestArea());
    $('form').oninput = this.preview;
    $('form').onkeydown = e => { if (e.key === 'Enter' && (e.ctrlKey || e.metaKey)) { e.preventDefault(); $('form').requestSubmit(); } };
    $('form').onsubmit = action(async e => {
      e.preventDefault();
      const {warning} = await this.send(this.step());
      this.fields.serial.value = hex4(nextCode(warning.serial));
    });
    $('kill-all').onclick = action(() => this.send({kill: {all: true}}));
  }

  async start() {
    const names = await get('names');
    $('message-ids').append(...names.message_ids.map(name => el('option', name)));
    this.fields.warning_type.append(...names.warning_types.map(name => el('option', {value: name}, spaced(name))));
    this.usePreset();
    await this.suggestArea();
  }

  usePreset() {
    for (const [name, value] of Object.entries(PRESETS[$('preset').value])) this.fields[name][name === 'concurrent' ? 'checked' : 'value'] = value;
    this.preview();
  }

  async suggestArea() {
    const kind = this.fields.area_kind.value;
    const names = !kind ? [] : kind === 'cells' ? [this.selectedCell()] : (await get('groups', {by: kind.slice(0, 3), limit: 200})).items.map(g => g.id);
    $('areas').replaceChildren(...names.map(name => el('option', name)));
    Object.assign(this.fields.area, {disabled: !kind, value: names[0] ?? ''});
    this.preview();
  }

  // step returns the form in a scenario's keys. What is empty is left out.
  step() {
    const f = this.fields, request = {};
    const take = (...names) => names.forEach(name => { if (f[name].value.trim()) request[name] = f[name].value.trim(); });
    take('message_id', 'serial');
    if (f.area_kind.value) request.area = {[f.area_kind.value]: f.area.value.split(/[\s,]+/).filter(Boolean)};
    take('period', 'broadcasts', 'warning_type');
    if (/^\d+$/.test(request.period)) request.period += 's';
    if (f.concurrent.checked) request.concurrent = true;
    if (f.text.value) {
      take('language');
      request.text = f.text.value;
    }
    return {mme: +f.mme.value, write_replace: request};
  }

  async send(step) {
    const done = await post('steps', step);
    this.refresh();
    return done;
  }

  showPreview(p) {
    const cut = s => s.problem ? el('p.bad', `In ${plural(s.cells, 'cell')}: ${s.problem}`)
      : el('p', el('b', plural(s.count, 'segment')), p.segments.length > 1 && ` in ${plural(s.cells, 'cell')}`, s.max_segment > 0 && el('span.dim', `, max_segment ${s.max_segment}`));
    $('preview').replaceChildren(el('div',
      p.pages.length > 0 && [el('p', el('b', plural(p.pages.length, 'page')), ` of ${p.alphabet}`, el('span.dim', `, DCS ${p.dcs}, ${plural(p.contents_octets, 'octet')}`)),
        el('div.pages', Array.from({length: MAX_PAGES}, (_, i) => i < p.pages.length ? el('i.used', {title: p.pages[i]}) : el('i')))],
      p.segments.slice(0, 4).map(cut),
      el(p.cells && p.sibs.length ? 'p.dim' : 'p.warn', !p.sibs.length ? 'Nothing to send: give a text or a primary.' : p.cells ? `${p.sibs.join(' and ')} in ${plural(p.cells, 'cell')}` : 'No cell is in this area.')));
  }

  kill({step: {mme, write_replace: {area}}, warning}) {
    return this.send({mme, kill: {message_id: warning.message_id, serial: hex4(warning.serial), area}});
  }

  // replace sends the next update with the form's text. A concurrent warning replaces nothing, so the old one is killed first.
  async replace(sent) {
    const request = {...sent.step.write_replace, serial: hex4(nextUpdate(sent.warning.serial))}, {text, language} = this.step().write_replace;
    if (text) Object.assign(request, {text, language, contents: undefined, dcs: undefined});
    const step = {...sent.step, write_replace: request};
    await post('preview', step);
    if (request.concurrent) await this.kill(sent);
    await this.send(step);
  }

  showSent(steps) {
    if (!changed($('sent'), steps)) return;
    const warnings = new Map();
    for (const s of steps) {
      const label = s.warning?.label, request = s.step.write_replace ? s : warnings.get(label)?.request;
      warnings.delete(label);
      if (label && request) warnings.set(label, {request, last: s});
    }
    const cards = [...warnings.values()].reverse().slice(0, SHOWN).map(w => this.card(w));
    refill($('sent'), cards.length ? cards : [el('p.empty', 'Nothing yet. Pick a preset and send it.')]);
  }

  card({request, last}) {
    const {warning, step} = request, other = (step.mme ?? 1) % this.mmes + 1;
    const button = (key, text, title, work) => el(`button.small.${key}`, {title, 'data-key': key + warning.label, onclick: action(work)}, text);
    const told = last.reasons.filter(r => r.attention || !r.node.startsWith('CBC') && !r.node.startsWith('MME') && !r.reason.endsWith('matched'));
    return el('div.sent', {'data-warning': warning.label},
      el('div.bar', el(`b.key.${step.write_replace.concurrent ? 'cmas' : 'etws'}`, warning.label), el('span.grow.clip', spaced(warning.class ?? '')), el('span.dim', seconds(last.at_ms))),
      el('div.dim.clip', `${request.area}: ${step.write_replace.text ?? 'no text'}`),
      el('div.outcome', told.length ? told.map((r, i) => [i > 0 && ', ', el(r.attention ? 'span.warn' : 'span', {title: `${r.text} (${r.clause})`}, `${spaced(r.reason)} ×${grouped(r.count)}`)]).flat()
        : el('span.dim', last.reasons.some(r => r.reason === 'not_matched') ? 'no cell is in the area' : 'on its way')),
      el('div.bar', button('again', `Again by MME ${other}`, 'Send the same request through the other MME', () => this.send({...step, mme: other})),
        button('replace', 'Replace', "Send its next update, with the form's text", () => this.replace(request)),
        button('kill', 'Kill', 'Stop it in its area', () => this.kill(request))));
  }
}
