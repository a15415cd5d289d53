// Small helpers. Text reaches the document only as text nodes, never as markup.

export const $ = id => document.getElementById(id);

// el('td.mono.dim', {title: 'x'}, 'text', node) makes an element; false and null children are skipped.
export function el(name, ...children) {
  const [tag, ...classes] = name.split('.');
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  if (children[0]?.constructor === Object) {
    for (const [key, value] of Object.entries(children.shift())) {
      if (key.startsWith('on')) node.addEventListener(key.slice(2), value);
      else if (key === 'style') Object.assign(node.style, value);
      else node.setAttribute(key, value);
    }
  }
  node.append(...children.flat().filter(c => c || c === 0));
  return node;
}

export const grouped = n => n.toLocaleString('en');
export const plural = (n, noun) => `${grouped(n)} ${noun}${n === 1 ? '' : 's'}`;
export const seconds = ms => `${(ms / 1000).toFixed(3)} s`;
export const capital = text => text[0].toUpperCase() + text.slice(1);
export const spaced = name => name.replaceAll('_', ' ');

// isolated cuts a line of ours into nodes, so that right-to-left text in it keeps its own order and punctuation.
// That text is what stands between quotes, or else from its first letter to the end of the line.
const RTL = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const USERS_TEXT = new RegExp(String.raw`"((?:[^"\\\n]|\\.)*)"|(${RTL.source}.*)`, 'g');
export function isolated(text) {
  const nodes = [];
  let done = 0;
  for (const {index, 1: quoted, 2: bare} of text.matchAll(USERS_TEXT)) {
    const part = bare ?? quoted, from = bare ? index : index + 1;
    if (!part.match(RTL)) continue;
    nodes.push(text.slice(done, from), el('bdi', part));
    done = from + part.length;
  }
  return [...nodes, text.slice(done)];
}

// changed reports whether a node's data differs from the last time, so that focus and selections survive a refresh.
const drawn = new WeakMap();
export function changed(node, data) {
  const text = JSON.stringify(data), differs = drawn.get(node) !== text;
  drawn.set(node, text);
  return differs;
}

// refill replaces a node's children, and gives the focus back to the one with the same data-key.
export function refill(node, children) {
  const key = node.contains(document.activeElement) && document.activeElement.dataset.key;
  node.replaceChildren(...children);
  if (key) [...node.querySelectorAll('[data-key]')].find(n => n.dataset.key === key)?.focus({preventScroll: true});
}

// stepFor returns how many rows a key moves in a list, or 0.
export const stepFor = key => ({ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity})[key] ?? 0;
export const clamp = (v, low, high) => Math.max(low, Math.min(high, v));

// A canvas cannot read light-dark() from a variable, so each colour is resolved through a style.
let palette = {};
const painters = [];
export function colour(name) {
  if (!palette[name]) {
    const probe = document.body.appendChild(el('i', {style: {color: `var(--${name})`}}));
    palette[name] = getComputedStyle(probe).color;
    probe.remove();
  }
  return palette[name];
}

export function repaint() {
  palette = {};
  painters.forEach(paint => paint());
}
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', repaint);

// painter returns a function that has draw(context, width, height) called at the next frame.
export function painter(canvas, draw) {
  let due = false;
  const paint = () => {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      const {clientWidth: width, clientHeight: height} = canvas;
      if (!width) return;
      canvas.width = width * devicePixelRatio;
      canvas.height = height * devicePixelRatio;
      const g = canvas.getContext('2d');
      g.scale(devicePixelRatio, devicePixelRatio);
      g.font = `11px ${getComputedStyle(canvas).fontFamily}`;
      g.textBaseline = 'middle';
      draw(g, width, height);
    });
  };
  painters.push(paint);
  new ResizeObserver(paint).observe(canvas);
  return paint;
}

// pointer tells a drag from a click. press is told where either begins, and drop where a drag ends.
export function pointer(canvas, {press, drag, drop, click, hover}) {
  let down = null;
  canvas.addEventListener('pointerdown', e => {
    down = {x: e.offsetX, y: e.offsetY, moved: false};
    canvas.setPointerCapture(e.pointerId);
    press?.(down.x, down.y);
  });
  canvas.addEventListener('pointermove', e => {
    if (!down) return hover(e.offsetX, e.offsetY);
    const dx = e.offsetX - down.x, dy = e.offsetY - down.y;
    if (!down.moved && Math.hypot(dx, dy) < 4) return;
    down = {x: e.offsetX, y: e.offsetY, moved: true};
    drag(dx, dy, down.x, down.y);
  });
  canvas.addEventListener('pointerup', e => {
    if (down) (down.moved ? drop : click)?.(e.offsetX, e.offsetY);
    down = null;
  });
  canvas.addEventListener('pointercancel', () => { down = null; });
}

// round returns the least of 1, 2, 5, 10, 20... times a power of ten that is at least v.
export function round(v) {
  const power = 10 ** Math.floor(Math.log10(v));
  return power * [1, 2, 5, 10].find(m => m * power >= v);
}

// isCMAS is true of the SIB that carries concurrent warnings, in LTE or in NR.
export const isCMAS = sib => sib === 'SIB12' || sib === 'SIB8';
