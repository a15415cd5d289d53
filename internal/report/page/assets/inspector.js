// The details of a frame, a message or a decision: its time, its bytes and its decoded fields.
import {el, plural, seconds, spaced, grouped} from './dom.js';

// radioTime counts within the frame in slots for an NR cell whose spacing is known, and otherwise in subframes.
export function radioTime(at, {sfn_offset: offset, slots}) {
  const sfn = (Math.floor(at / 10) + offset) % 1024, within = at % 10 * (slots ?? 1);
  return {sfn, within, text: `SFN ${sfn}, ${slots ? 'slot' : 'subframe'} ${within}`};
}

const CHANNELS = {'rrc-pcch': 'PCCH', 'nr-short-message': 'PDCCH, as a Short Message'};

const facts = pairs => el('dl', pairs.filter(p => p[1] || p[1] === 0).flatMap(([k, v]) => [el('dt', k), el('dd', v)]));
const warningName = w => w && w.label + (w.class ? ` (${spaced(w.class)})` : '');

function fieldTree(nodes, depth) {
  return el('div.tree', nodes.map(n => {
    const line = [el('span.dim', n.name), n.value && ' ', n.value && el(n.value.length > 120 ? 'bdi.mono.long' : 'bdi.mono', n.value)];
    if (!n.children) return el('div', line);
    return el('details', depth < 6 && n.children.length <= 24 ? {open: ''} : {}, el('summary', line), fieldTree(n.children, depth + 1));
  }));
}

export class Inspector {
  // decode(proto, hex) gives what enbsim decode --json does, or nothing.
  constructor(root, decode, where = 'on the timeline or a row of the ladder') {
    this.root = root;
    this.decode = decode;
    root.classList.add('inspector');
    root.append(el('p.dim', `Pick a frame ${where} to see its bytes and fields.`));
  }

  show(...nodes) {
    this.root.replaceChildren(...nodes.filter(Boolean));
    this.root.scrollTop = 0;
    this.onShow?.();
  }

  bytes(proto, hex) {
    const fields = el('div.fields');
    Promise.resolve(this.decode(proto, hex)).then(d => {
      if (!d) return fields.append(el('p.dim', 'There was no room for its fields; enbsim decode reads these bytes.'));
      fields.append(el('div', [d.cause, ...d.errors ?? []].map(error => error && el('p.warn', error)), d.notes?.map(note => el('p.dim', note)),
        d.text && el('blockquote.users', {dir: 'auto'}, d.text)), fieldTree(d.fields ?? [], 0));
    }, error => fields.append(el('p.bad', error.message)));
    return el('div', el('pre', {tabindex: 0, 'aria-label': 'Bytes'}, hex.replace(/..(?!$)/g, '$& ')), fields);
  }

  frame(air, {at, pdu}) {
    this.show(el('h3', `${pdu.kind} in cell ${air.cell}`), el('p', pdu.summary),
      facts([['Time', `${seconds(at)}, ${radioTime(at, air).text}`],
        ['Channel', `${CHANNELS[pdu.proto] ?? 'BCCH-DL-SCH'}, ${plural(pdu.hex.length / 2, 'octet')}`]]),
      this.bytes(pdu.proto, pdu.hex));
  }

  row(row) {
    const more = row.count > row.copies.length && el('p.dim', `These are ${row.copies.length} of ${grouped(row.count)}.`);
    const head = [el('h3', row.to ? row.name : `Decision: ${spaced(row.name)}`),
      facts([['Time', seconds(row.at_ms)], [row.to ? 'Link' : 'By', row.to ? `${row.from} → ${row.to}` : row.from],
        ['Warning', warningName(row.warning)], ['Clause', row.clause]])];
    if (!row.to) return this.show(...head, facts(row.copies.map(c => [c.node, c.text])), more);
    const body = el('div');
    const pick = c => body.replaceChildren(el('p', [c.text, plural(c.octets, 'octet')].filter(Boolean).join('; ')),
      c.hex ? this.bytes(row.proto, c.hex) : el('p.dim', 'It is too large to keep here; the capture has it.'));
    pick(row.copies[0]);
    this.show(...head, row.copies.length > 1 && el('select', {'aria-label': 'Which copy', onchange: e => pick(row.copies[e.target.selectedIndex])},
      row.copies.map(c => el('option', c.text ? `${c.node}: ${c.text}` : c.node))), more, body);
  }

  decisions(cell, list) {
    this.show(el('h3', `Decisions about cell ${cell}, latest first`), !list.length && el('p.dim', 'There are none.'),
      ...list.toReversed().map(d => el(d.attention ? 'div.warn' : 'div', el('b', spaced(d.reason)), ` ${d.warning?.label ?? ''}`,
        el('p', d.text), el('p.dim', `${seconds(d.at_ms)} · ${d.clause}`))));
  }
}
