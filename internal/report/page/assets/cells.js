// The table of cells, or of their eNBs, TAIs or EAIs, a page at a time.
import {$, el, grouped, changed, refill, stepFor, clamp, spaced, isCMAS} from './dom.js';
import {get, latest} from './api.js';

const PAGE = 50;

function onAir(cell) {
  if (cell.state === 'failed') return el('span.key.failed', 'failed');
  if (!cell.warnings.length) return el('span.key.dim', 'idle');
  return cell.warnings.slice(0, 4).map(w => el(`span.key.${w.sibs.some(isCMAS) ? 'cmas' : 'etws'}`,
    {title: `${spaced(w.class ?? '')} in ${w.sibs.join(' and ')}, ${w.broadcasts} complete broadcasts`},
    w.label, el('span.dim', cell.warnings.length === 1 ? ` ${w.sibs.join('+')}, ${w.broadcasts} sent` : '')));
}

function tally(group) {
  const parts = [['etws', 'ETWS'], ['cmas', 'CMAS'], ['failed', 'failed']].filter(([key]) => group[key]);
  return parts.length ? parts.map(([key, name]) => el(`span.key.${key}`, `${grouped(group[key])} ${name}`)) : el('span.key.dim', 'idle');
}

export class Cells {
  constructor(onSelect, onFilter) {
    Object.assign(this, {onSelect, onFilter, by: '', offset: 0, page: {items: [], total: 0}, body: $('cells').tBodies[0]});
    this.refresh = latest(async () => {
      const {by, offset, filter} = this, page = await get(by ? 'groups' : 'cells', {by, offset, filter, limit: PAGE});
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

  list(by) {
    this.by = by;
    for (const tab of $('tabs').children) tab.setAttribute('aria-pressed', tab.dataset.by === by);
    this.turn(0);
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

  open(key) {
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
    const heads = by ? [{enb: 'eNB', tai: 'TAI', eai: 'EAI'}[by], '', 'Cells', 'On the air'] : ['Cell', 'eNB', 'TAI', 'EAIs', 'On the air'];
    $('cells').tHead.replaceChildren(el('tr', heads.map(h => el('th', h))));
    const stop = Math.max(0, items.findIndex(item => !by && item.cell === this.selected));
    refill(this.body, items.map((item, i) => {
      const key = item.cell ?? item.id;
      const row = {'data-key': key, tabindex: i === stop ? 0 : -1, 'aria-current': !by && key === this.selected, onclick: () => this.open(key)};
      return by ? el('tr', row, el('td.mono', key), el('td', item.name), el('td', grouped(item.cells)), el('td', tally(item)))
        : el('tr', row, el('td.mono', key), el('td', item.name ?? item.enb), el('td.dim', item.tais.join(' ')), el('td.dim', item.eais.join(' ')), el('td', onAir(item)));
    }));
    if (!total) this.body.append(el('tr', el('td.empty', {colspan: 5}, this.filter ? 'Nothing matches the filter.' : 'The network has none.')));
    $('range').textContent = total > PAGE ? `${grouped(offset + 1)}–${grouped(offset + items.length)} of ${grouped(total)}` : grouped(total);
    $('previous').hidden = $('next').hidden = total <= PAGE;
    $('previous').disabled = !offset;
    $('next').disabled = offset + PAGE >= total;
  }
}
