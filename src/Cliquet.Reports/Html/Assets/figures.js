// Draws each <figure data-chart> when it comes into view, again when its width changes, and all of them for printing.
'use strict';

const Figures = (() => {
  const printWidths = { half: 440, wide: 900 };
  const drawn = new WeakMap();
  const inView = new Set();
  let isPrinting = false, isScheduled = false;

  // The tooltip repeats a row of the figure's table, as text nodes, so nothing in a label can become markup.
  function tooltip(plot, hit) {
    const table = plot.closest('figure').querySelector('table');
    const isCell = !Array.isArray(hit);
    const row = table.tBodies[0].rows[isCell ? hit.data[3] : hit[0].dataIndex];
    const tip = Object.assign(document.createElement('div'), { className: 'tip' });
    const add = (tag, textContent, className = '') => tip.append(Object.assign(document.createElement(tag), { textContent, className }));
    for (const [i, cell] of [...row?.cells ?? []].entries()) {
      if (cell.className === 't') {
        add('span', cell.textContent, 'all');
      } else if (cell.textContent && (!isCell || i === 0 || i === hit.data[4] + 1)) {
        add('span', table.tHead.rows[0].cells[i].textContent);
        add('b', cell.textContent);
      }
    }
    return tip;
  }

  const isCurrent = (plot, width) => drawn.get(plot)?.source === plot.closest('figure').dataset.chart && drawn.get(plot).width === width;

  function draw(plot, width) {
    if (width === 0 || isCurrent(plot, width)) return;
    const source = plot.closest('figure').dataset.chart, chart = JSON.parse(source), height = Charts.height(chart, width);
    const options = Charts.options(chart, width);
    Object.assign(options.tooltip, { confine: true, transitionDuration: 0, formatter: hit => tooltip(plot, hit) });
    plot.style.height = `${height}px`;
    const canvas = echarts.getInstanceByDom(plot) ?? echarts.init(plot, null, { renderer: 'svg', width, height });
    if (canvas.getWidth() !== width || canvas.getHeight() !== height) canvas.resize({ width, height });
    canvas.setOption(options, { notMerge: true });
    plot.querySelector('svg').setAttribute('viewBox', `0 0 ${width} ${height}`);
    drawn.set(plot, { source, width });
  }

  // One chart a task, so that a slider stays smooth however many there are.
  function schedule() {
    if (isScheduled) return;
    isScheduled = true;
    setTimeout(() => {
      isScheduled = false;
      const next = [...inView].find(plot => plot.isConnected && plot.clientWidth > 0 && !isCurrent(plot, plot.clientWidth));
      if (next && !isPrinting) {
        draw(next, next.clientWidth);
        schedule();
      }
    });
  }

  const resizing = new ResizeObserver(schedule);
  const scrolling = new IntersectionObserver(entries => {
    entries.forEach(entry => entry.isIntersecting ? inView.add(entry.target) : inView.delete(entry.target));
    schedule();
  }, { rootMargin: '200px' });

  function watch(root) {
    for (const plot of root.querySelectorAll('.plot')) {
      resizing.observe(plot);
      scrolling.observe(plot);
    }
    schedule();
  }

  addEventListener('beforeprint', () => {
    isPrinting = true;
    for (const plot of document.querySelectorAll('.plot:not(details:not([open]) *)')) {
      draw(plot, plot.closest('.wide') ? printWidths.wide : printWidths.half);
    }
  });
  addEventListener('afterprint', () => {
    isPrinting = false;
    schedule();
  });

  // A report never changes, so all of it is drawn in good time, for searching and for scrolling fast.
  document.querySelectorAll('.plot').forEach(plot => {
    inView.add(plot);
    resizing.observe(plot);
  });

  return {
    // Puts new sections in the place of the old. A chart keeps its old picture until the new one is drawn, and what was open stays open.
    replace(slot, html) {
      const fresh = Object.assign(document.createElement('template'), { innerHTML: html }).content;
      const focused = slot.contains(document.activeElement) ? document.activeElement.closest('[data-key]')?.dataset.key : null;
      const old = new Map([...slot.querySelectorAll('[data-key]')].map(element => [element.dataset.key, element]));
      for (const element of fresh.querySelectorAll('[data-key]')) {
        const before = old.get(element.dataset.key);
        if (before?.open) element.open = true;
        if (before?.matches('figure')) element.querySelector('.plot').replaceWith(before.querySelector('.plot'));
      }
      for (const plot of slot.querySelectorAll('.plot')) {
        resizing.unobserve(plot);
        scrolling.unobserve(plot);
        inView.delete(plot);
        echarts.getInstanceByDom(plot)?.dispose();
      }
      slot.replaceChildren(fresh);
      watch(slot);
      if (focused) slot.querySelector(`[data-key="${CSS.escape(focused)}"] > summary`)?.focus({ preventScroll: true });
    },
  };
})();
