// Messages as arrows between the nodes, and each decision on its node's line.
import {el, seconds, spaced, grouped, stepFor, clamp} from './dom.js';

const laneRank = name => ['CBC', 'MME', 'AMF', 'eNB', 'ng-', 'gNB', 'RNC'].indexOf(name.slice(0, 3));
const isRAN = lane => lane?.endsWith('NBs');
const shortName = name => name.replace('Write-Replace Warning', 'Write-Replace');
let ladders = 0;

export class Ladder {
  constructor(root, lanes, onPick) {
    Object.assign(this, {root, onPick, lanes: [], rungs: new Map(), prefix: `ladder${++ladders}-`});
    this.head = el('div.track');
    this.list = el('div.scroll', {tabindex: 0, role: 'listbox', 'aria-label': 'Messages and decisions', onkeydown: e => this.key(e)});
    this.empty = el('p.empty', 'No messages yet.');
    root.classList.add('ladder');
    root.append(el('div.lanes', el('span.when', 'time'), this.head, el('span', 'What and why')), this.empty, this.list);
    this.widen(lanes);
    // Rows that are followed stay in view when the panel changes its size.
    new ResizeObserver(() => { if (this.following) this.list.scrollTop = this.list.scrollHeight; }).observe(this.list);
    for (const type of ['wheel', 'pointerdown', 'keydown']) this.list.addEventListener(type, () => { this.following = false; }, {passive: true});
  }

  widen(names) {
    const all = [...new Set([...this.lanes, ...names])];
    if (all.length === this.lanes.length) return;
    this.lanes = all.sort((a, b) => laneRank(a) - laneRank(b) || a.localeCompare(b, 'en', {numeric: true}));
    this.root.style.setProperty('--lanes', all.length);
    this.head.replaceChildren(...all.map(name => el('b', {style: {left: `${this.place(name)}%`}}, name)));
    this.root.classList.toggle('crowded', all.length > 4);
    this.rungs.forEach(({row, node}) => this.fill(node, row));
  }

  place(lane) { return (this.lanes.indexOf(lane) + 0.5) * 100 / this.lanes.length; }

  // add takes rows that are new or have changed, in the ladder's order, and keeps the latest so many.
  add(rows, most = Infinity) {
    if (!rows.length) return;
    const {list} = this, atEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 30;
    rows = rows.slice(-most);
    this.widen(rows.flatMap(r => r.to ? [r.from, r.to] : [r.from]));
    // A new row goes before the next one that is there already, or else last.
    let next = null;
    const end = list.appendChild(el('i'));
    for (const row of rows.toReversed()) {
      let node = this.rungs.get(row.id)?.node;
      if (!node) {
        node = el('div', {id: this.prefix + row.id, role: 'option', 'data-id': row.id, onclick: () => this.pick(node)});
        list.insertBefore(node, next ?? end);
      }
      this.rungs.set(row.id, {row, node});
      this.fill(next = node, row);
    }
    end.remove();
    for (const {id} of rows) {
      const {row, node} = this.rungs.get(id), before = this.rowOf(node.previousSibling);
      node.classList.toggle('apart', row.at_ms - before?.at_ms > 200);
    }
    while (this.rungs.size > most) {
      this.rungs.delete(+list.firstChild.dataset.id);
      list.firstChild.remove();
    }
    this.empty.hidden = true;
    this.root.classList.add('used');
    this.root.style.setProperty('--when', `${seconds(rows.at(-1).at_ms).length * 6.8}px`);
    this.following = (atEnd || this.following) && most < Infinity;
    if (this.following) list.scrollTop = list.scrollHeight;
  }

  rowOf(node) { return node && this.rungs.get(+node.dataset.id).row; }

  fill(node, row) {
    const from = this.place(row.from), to = this.place(row.to), times = row.count > 1 ? ` ×${grouped(row.count)}` : '';
    const arrow = row.to && el(`div.arrow.${[row.from, row.to].some(isRAN) ? 'ran' : ''}.${to < from ? 'back' : ''}`, {style: {left: `${Math.min(from, to)}%`, width: `${Math.abs(to - from)}%`}});
    const label = el(row.to ? 'span.label' : 'span.label.reason', (row.to ? shortName(row.name) : spaced(row.name)) + times);
    label.style.setProperty('--at', row.to ? (from + to) / 2 : from);
    const who = (isRAN(row.from) || isRAN(row.to) && row.count === 1) && `${row.node}${row.text ? ':' : ''}`;
    const example = row.count > 1 && !isRAN(row.to) && 'e.g.';
    const says = [row.to && row.warning?.label, example, who, row.text].filter(Boolean).join(' ');
    node.classList.add('rung', row.to ? 'message' : 'decision');
    node.classList.toggle('attention', !!row.attention);
    node.replaceChildren(el('span.when', seconds(row.at_ms)), el('div.track', arrow, label),
      el(row.to ? 'div.says' : 'div.says.dim', row.clause && el('span.clause', row.clause), says));
  }

  pick(node) {
    this.picked?.removeAttribute('aria-selected');
    (this.picked = node).setAttribute('aria-selected', true);
    this.list.setAttribute('aria-activedescendant', node.id);
    node.scrollIntoView({block: 'nearest'});
    this.onPick(this.rowOf(node));
  }

  key(e) {
    const shown = stepFor(e.key) ? [...this.list.children].filter(n => n.offsetParent) : [];
    if (!shown.length) return;
    e.preventDefault();
    const at = shown.indexOf(this.picked), step = stepFor(e.key);
    this.pick(shown[clamp((at < 0 && step < 0 ? shown.length : at) + step, 0, shown.length - 1)]);
  }
}
