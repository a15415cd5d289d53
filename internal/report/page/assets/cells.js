// The table of cells, or of their eNBs, TAIs or EAIs, a page at a time.
import {$, el, grouped, plural, changed, refill, stepFor, clamp, spaced, isCMAS} from './dom.js';
import {get, latest} from './api.js';

export const PAGE = 50;
const ETWS_NAMES = /earthquake|tsunami|etws/;

// onAir describes a cell, or a service area, whose messages have no SIBs.
function onAir({state, failed, warnings}) {
  if (failed || state === 'failed') return el('span.key.failed', 'failed');
  if (!warnings.length) return el('span.key.dim', 'idle');
  const shown = warnings.slice(0, 3).map(({label, class: name = '', sibs = [], broadcasts}) => el(`span.key.${sibs.some(isCMAS) || !sibs.length && !ETWS_NAMES.test(name) ? 'cmas' : 'etws'}`,
    {title: [spaced(name), sibs.join(' and '), plural(broadcasts, 'complete broadcast')].filter(Boolean).join(', ')},
    label, el('span.dim', ` ${[sibs.join('+'), warnings.length === 1 && `${grouped(broadcasts)} sent`].filter(Boolean).join(', ')}`)));
  return warnings.length > 3 ? [...shown, ` and ${warnings.length - 3} more`] : shown;
}

function tally(group) {
  const parts = [['etws', 'ETWS'], ['cmas', 'CMAS'], ['failed', 'failed']].filter(([key]) => group[key]);
  return parts.length ? parts.map(([key, name]) => el(`span.key.${key}`, `${grouped(group[key])} ${name}`)) : el('span.key.dim', 'idle');
}

export class Cells {
  constructor({kinds, service_areas: areas}, onSelect, onFilter) {
    const noun = kinds.length > 1 ? 'Node' : kinds[0];
    $('tabs').querySelector('[data-by=enb]').textContent = `${noun}s`;
    $('tabs').querySelector('[data-by=sa]').hidden = !areas;
    Object.assign(this, {noun, onSelect, onFilter, by: '', offset: 0, page: {items: [], total: 0}, body: $('cells').tBodies[0]});
    this.refresh = latest(async () => {
      const {by, offset, filter} = this, page = await get(by === 'sa' ? 'service_areas' : by ? 'groups' : 'cells', {by, offset, filter, limit: PAGE});
      if (by !== this.by || offset !== this.offset || filter !== this.filter) return;
      if (offset && offset >= page.total) return this.turn(0);
      Object.assign(this, {page, shownBy: by}).draw();
    });
    $('filter').oninput = () => this.list(this.by);
    $('previous').onclick = () => this.turn(this.offset - PAGE);
    $('next').onclick = () => this.turn(this.offset + PAGE);
    for (const tab of $('tabs').children) {
      tab.onclick = () => {
        $('filter').value = this.filter.replace(/\b(enb|tai|eai):\S*\s*/g, '');
        this.list(tab.dataset.by);
      };
    }
    this.body.onkeydown = e => this.key(e);
  }

  get filter() { return $('filter').value; }

  list(by, offset = 0) {
    this.by = by;
    for (const tab of $('tabs').children) tab.setAttribute('aria-pressed', tab.dataset.by === by);
    this.turn(offset);
    this.onFilter();
  }

  turn(offset) {
    this.offset = Math.max(0, offset);
    this.body.closest('.scroll').scrollTop = 0;
    this.refresh();
  }

  select(cell) {
    this.selected = cell;
    this.draw();
  }

  // reveal turns to the first cell that has a warning on the air, and returns it. It drops a filter that hides them all.
  async reveal(warning) {
    const states = async filter => (await get('states', {filter})).states, on = `on:${warning}`;
    let at = (await states(`${this.filter} ${on}`)).search(/[^-]/);
    if (at < 0) {
      at = (await states(on)).search(/[^-]/);
      if (at < 0) return null;
      $('filter').value = '';
    }
    const before = (await states(this.filter)).slice(0, at).replaceAll('-', '').length;
    this.wanted = (await get('cells', {offset: at, limit: 1})).items[0].cell;
    this.list('', before - before % PAGE);
    return this.wanted;
  }

  open(key) {
    if (this.shownBy === 'sa') return;
    if (!this.shownBy) return this.onSelect(key);
    $('filter').value = `${this.shownBy}:${key}`;
    this.list('');
    $('filter').focus();
  }

  key(e) {
    const rows = [...this.body.rows], at = rows.indexOf(e.target), step = stepFor(e.key);
    if (e.key === 'Enter' || e.key === ' ') this.open(e.target.dataset.key);
    else if (step) {
      const row = rows[clamp(at + step, 0, rows.length - 1)];
      row.focus();
      if (!this.shownBy) this.onSelect(row.dataset.key);
    } else return;
    e.preventDefault();
  }

  draw() {
    const {shownBy: by, page: {items, total, offset}} = this;
    if (!changed(this.body, [by, this.page, this.selected])) return;
    const heads = by === 'sa' ? ['Service area (LAC/SAC)', 'On the air'] : by ? [{enb: this.noun, tai: 'TAI', eai: 'EAI'}[by], '', 'Cells', 'On the air'] : ['Cell', this.noun, 'TAI', 'EAIs', 'On the air'];
    $('cells').tHead.replaceChildren(el('tr', heads.map(h => el('th', h))));
    const stop = Math.max(0, items.findIndex(item => !by && item.cell === this.selected));
    refill(this.body, items.map((item, i) => {
      const key = item.cell ?? item.id;
      const row = {'data-key': key, tabindex: i === stop ? 0 : -1, 'aria-current': !by && key === this.selected, onclick: () => this.open(key)};
      const node = el('td', {title: item.name ?? ''}, this.noun === 'Node' && item.kind && el('span.dim', `${item.kind} `), el('bdi', item.name ?? item.enb?.replace('gnb', '')));
      if (by === 'sa') return el('tr', row, el('td.mono', key), el('td', onAir(item)));
      return by ? el('tr', row, el('td.mono', key), node, el('td', grouped(item.cells)), el('td', tally(item)))
        : el('tr', row, el('td.mono', key), node, el('td.dim', item.tais.join(' ')), el('td.dim', item.eais.join(' ')), el('td', onAir(item)));
    }));
    const wanted = [...this.body.rows].find(row => !by && row.dataset.key === this.wanted);
    wanted?.scrollIntoView({block: 'nearest'});
    if (wanted) this.wanted = null;
    if (!total) this.body.append(el('tr', el('td.empty', {colspan: 5}, this.filter ? 'Nothing matches the filter.' : 'The network has none.')));
    $('range').textContent = total > PAGE ? `${grouped(offset + 1)}–${grouped(offset + items.length)} of ${grouped(total)}` : grouped(total);
    $('previous').hidden = $('next').hidden = total <= PAGE;
    $('previous').disabled = !offset;
    $('next').disabled = offset + PAGE >= total;
  }
}
