// Which panels have the room: one can be enlarged, and Details is shut until it has something.
import {$, el} from './dom.js';

// enlarge takes a panel, or null for none.
export function enlarge(chosen) {
  for (const panel of document.querySelectorAll('main section')) {
    panel.classList.toggle('large', panel === chosen);
    panel.querySelector('.enlarge').setAttribute('aria-pressed', panel === chosen);
  }
}

export function openDetails() { $('inspector-panel').classList.remove('shut'); }

export function wirePanels() {
  for (const panel of document.querySelectorAll('main section')) {
    panel.querySelector('.head').append(el('button.small.enlarge', {title: 'Enlarge this panel, or put it back (Esc)', 'aria-label': 'Enlarge', 'aria-pressed': false,
      onclick: () => enlarge(panel.matches('.large') ? null : panel)}, '↗'));
  }
  $('shut').onclick = () => {
    if ($('inspector-panel').matches('.large')) enlarge(null);
    $('inspector-panel').classList.add('shut');
    $('why').focus();
  };
  addEventListener('keydown', e => e.key === 'Escape' && !e.defaultPrevented && enlarge(null));
}
