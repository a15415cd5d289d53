// Draws the timelines and ladders of an HTML report from the JSON in it.
import {$, el, isolated} from './dom.js';
import {Inspector} from './inspector.js';
import {Ladder} from './ladder.js';
import {Timeline} from './timeline.js';

function drawRun(root) {
  const {cells, first, rows, decoded, end_ms: end} = JSON.parse(root.querySelector('script').textContent);
  const part = name => root.querySelector(`[data-part=${name}]`);
  const inspector = new Inspector(part('inspector'), (proto, hex) => decoded[`${proto} ${hex}`], rows ? undefined : 'on the timeline');
  if (rows) new Ladder(part('ladder'), [], row => inspector.row(row)).add(rows);
  else root.classList.add('audited');
  const timeline = new Timeline(part('timeline'), {onPick: (...f) => inspector.frame(...f)});
  const choice = part('cell'), show = () => timeline.show(cells[choice.selectedIndex], end);
  choice.append(...cells.map(c => el('option', c.cell + (c.like ? ` and ${c.like} like it` : '') + (c.runs.length || c.omitted ? '' : ' (silent)'))));
  choice.selectedIndex = first;
  choice.onchange = show;
  if (cells.length) show();
  else choice.closest('.box').hidden = true;
  timeline.fit();
}

for (const node of document.querySelectorAll('td, .failure b, .failure pre, .failure a, summary b, .run > p')) node.replaceChildren(...isolated(node.textContent));

// A report may have hundreds of runs, so each is drawn when it is first opened.
for (const run of document.querySelectorAll('details.run')) {
  let views = run.querySelector('.views');
  const open = () => {
    if (run.open && views) {
      drawRun(views);
      views = null;
    }
  };
  run.addEventListener('toggle', open);
  open();
}
addEventListener('hashchange', () => $(location.hash.slice(1))?.setAttribute('open', ''));
