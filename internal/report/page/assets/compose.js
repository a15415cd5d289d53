// The form, and what it would send.
import {$, el, plural, seconds, spaced, capital} from './dom.js';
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
const MAX_PAGES = 15;

export const hex4 = n => `0x${n.toString(16).padStart(4, '0')}`;

export class Composer {
  constructor(status, {selectedCell, onShapes, onSend}) {
    Object.assign(this, {fields: $('form').elements, selectedCell, onShapes, presets: {...PRESETS}, shapes: null, allCells: status.cells});
    this.preview = latest(() => post('preview', this.step()).then(p => this.showPreview(p), error => $('preview').replaceChildren(
      this.fields.area_kind.value && !this.fields.area.value ? el('p.warn', 'The area list is empty.') : el('p.bad.users', error.message))));
    this.pools = [...new Set(status.mmes.map(m => m.kind))];
    this.size = status.mmes.length / this.pools.length;
    for (let n = 1; n <= this.size; n++) this.fields.mme.append(el('option', {value: n}, this.nameOf(n)));
    const sib = (lte, nr) => [status.kinds.some(k => k !== 'gNB') && lte, status.kinds.includes('gNB') && nr].filter(Boolean).join(', ');
    $('primary-label').prepend(`ETWS primary (${sib('SIB10', 'SIB6')})`);
    $('concurrent-label').textContent = `Concurrent, as CMAS is (${sib('SIB12', 'SIB8')})`;
    if (!status.service_areas) this.fields.area_kind.lastElementChild.remove();
    $('preset').append(...Object.keys(PRESETS).map(name => el('option', name)));
    $('preset').onchange = action(() => this.usePreset());
    this.fields.area_kind.onchange = action(() => this.suggestArea());
    $('clear-shapes').onclick = action(() => this.useShapes(null));
    $('form').oninput = this.preview;
    $('form').onkeydown = e => { if (e.key === 'Enter' && (e.ctrlKey || e.metaKey)) { e.preventDefault(); $('form').requestSubmit(); } };
    $('form').onsubmit = action(async e => {
      e.preventDefault();
      await onSend(this.step());
      await this.freshSerial();
    });
  }

  // nameOf and through are for the nth member of each pool that the network has.
  nameOf(n) { return this.pools.length > 1 ? `core ${n}` : `${this.pools[0].toUpperCase()} ${n}`; }
  through(n) { return Object.fromEntries(this.pools.map(kind => [kind, n])); }

  async start() {
    const names = await get('names');
    $('message-ids').append(...names.message_ids.map(name => el('option', name)));
    this.fields.warning_type.append(...names.warning_types.map(name => el('option', {value: name}, spaced(name))));
    await this.freshSerial();
    await this.usePreset();
    await this.suggestArea();
  }

  async freshSerial() {
    this.fields.serial.value = hex4((await get('warnings')).next_serial);
    if (this.fields.message_id.value) this.preview();
  }

  async usePreset() {
    const {coordinates, ...values} = this.presets[$('preset').value];
    for (const [name, value] of Object.entries(values)) this.fields[name][name === 'concurrent' ? 'checked' : 'value'] = value;
    if (coordinates) await this.useShapes(coordinates.circles || coordinates.polygons ? coordinates : null);
    this.preview();
  }

  // offer makes a preset of each warning in a CAP file, and fills the form with the first.
  async offer(file, drafts) {
    const names = drafts.map((draft, i) => {
      const name = drafts.length > 1 ? `${file}, ${i + 1} (${draft.language || 'no language'})` : file;
      if (!this.presets[name]) $('preset').append(el('option', {value: name}, name));
      this.presets[name] = {...draft, period: `${draft.period}s`, warning_type: ''};
      return name;
    });
    $('preset').value = names[0];
    await this.usePreset();
  }

  async suggestArea() {
    const kind = this.fields.area_kind.value, list = async (path, query) => (await get(path, {...query, limit: 200})).items.map(g => g.id);
    const names = !kind ? [] : kind === 'cells' ? [this.selectedCell()] : kind === 'service_areas' ? ['all', ...await list(kind)] : await list('groups', {by: kind.slice(0, 3)});
    $('areas').replaceChildren(...names.map(name => el('option', name)));
    this.setArea(kind, names[0] ?? '');
  }

  setArea(kind, list) {
    this.fields.area_kind.value = kind;
    Object.assign(this.fields.area, {disabled: !kind, value: list});
    this.fields.concurrent.disabled = this.fields.mme.disabled = kind === 'service_areas';
    this.preview();
  }

  addShape({circle, polygon}) {
    const {circles = [], polygons = []} = this.shapes ?? {};
    return this.useShapes({...this.shapes, ...circle ? {circles: [...circles, circle]} : {polygons: [...polygons, polygon]}});
  }

  // useShapes makes them the warning's coordinates, and lists the cells that they reach. With none, or if they reach all, the area is every cell.
  async useShapes(shapes) {
    const picked = shapes && await post('area', shapes);
    Object.assign(this, {shapes, picked}).onShapes(shapes);
    const listed = picked && picked.cells.length < this.allCells;
    this.setArea(listed ? 'cells' : '', listed ? picked.cells.join(' ') : '');
  }

  showShapes(carried) {
    $('shapes').hidden = !this.shapes;
    if (!this.shapes) return;
    const {circles, polygons} = this.shapes, {cells, octets} = this.picked;
    $('shapes').firstChild.replaceChildren([circles && plural(circles.length, 'circle'), polygons && plural(polygons.length, 'polygon')].filter(Boolean).join(' and '),
      ', over ', el(cells.length ? 'b' : 'b.warn', plural(cells.length, 'cell')), '. ',
      carried ? el('span', 'Coordinates: ', el('b', `${octets} of 1,024 octets`)) : el('span.warn', 'Only a concurrent warning carries coordinates.'));
  }

  // step returns the form in a scenario's keys. What is empty is left out.
  step() {
    const f = this.fields, request = {}, kind = f.area_kind.value, toRNC = kind === 'service_areas';
    const take = (...names) => names.forEach(name => { if (f[name].value.trim()) request[name] = f[name].value.trim(); });
    take('message_id', 'serial');
    if (kind) (toRNC ? request : request.area = {})[kind] = f.area.value.split(/[\s,]+/).filter(Boolean);
    take('period', 'broadcasts', 'warning_type');
    if (/^\d+$/.test(request.period)) request.period += 's';
    if (f.concurrent.checked && !toRNC) request.concurrent = true;
    if (f.text.value) {
      take('language');
      request.text = f.text.value;
    }
    if (this.shapes && request.concurrent) request.coordinates = this.shapes;
    this.showShapes(!!request.coordinates);
    return {...!toRNC && this.through(+f.mme.value), write_replace: request};
  }

  showPreview(p) {
    const cuts = p.segments.filter(s => !s.problem), counts = cuts.map(s => s.count), [least, most] = [Math.min(...counts), Math.max(...counts)];
    const how = cuts.slice(0, 12).map(s => `${plural(s.count, 'segment')} in ${plural(s.cells, s.nr ? 'NR cell' : 'LTE cell')}${s.max_segment ? `, with max_segment ${s.max_segment}` : ''}`);
    const where = [...p.airings.map(a => `${a.sibs.join(' and ')} in ${plural(a.cells, p.airings.length > 1 ? `${a.radio} cell` : 'cell')}`),
      ...p.service_areas ? [`Taken by ${plural(p.service_areas, 'service area')}`] : []];
    const troubles = p.reasons.filter(r => r.attention && r.text);
    $('preview').replaceChildren(el('div',
      p.pages.length > 0 && cuts.length > 0 && [el('p', el('b', plural(p.pages.length, 'page')), ` of ${p.alphabet}`, el('span.dim', `, DCS ${p.dcs}, ${plural(p.contents_octets, 'octet')}`)),
        el('div.pages', Array.from({length: MAX_PAGES}, (_, i) => i < p.pages.length ? el('i.used', {title: p.pages[i]}) : el('i')))],
      el('p', cuts.length > 0 && [el('b', {title: how.join('\n')}, least < most ? `${least} to ${most} segments` : plural(most, 'segment')), '. '],
        where.length ? el('span.dim', where.join(', ')) : el('span.warn', p.cells || troubles.length ? 'Nothing would go on the air.' : 'No cell is in this area.')),
      troubles.slice(0, 3).map(r => el('p.warn', {title: r.clause}, capital(r.text))),
      p.sent_at_ms >= 0 && el('p.warn', `This identifier and serial were sent at ${seconds(p.sent_at_ms)}. A phone that showed them will not do so again.`)));
  }
}
