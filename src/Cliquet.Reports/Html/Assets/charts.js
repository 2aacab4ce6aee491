// Turns a chart's drawing, as Chart.Drawing gives it, into ECharts options. Users' text reaches ECharts only as plain labels.
'use strict';

const Charts = (() => {
  const ink = '#1b2733', quiet = '#5b6875', rule = '#e6ebf0', rise = '#2e8b74', fall = '#c8553d';
  const palette = ['#17548a', '#d9822b', '#2e8b74', '#a23b72', '#5aa5d6', '#7a6a53', '#c8553d', '#6b5ca5', '#8a9a2b', '#444f5a'];
  const font = { fontFamily: 'system-ui, "Segoe UI", Helvetica, Arial, sans-serif', fontSize: 11, color: quiet };
  const plain = new Intl.NumberFormat('en', { maximumSignificantDigits: 9 });
  const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 6 });
  const colour = index => palette[index % palette.length];
  const known = values => values.filter(value => value !== null);
  const lowest = values => values.reduce((a, b) => Math.min(a, b), Infinity);
  const highest = values => values.reduce((a, b) => Math.max(a, b), -Infinity);

  function spell(scale, value) {
    const shown = scale.percent ? 100 * value : value;
    return (Math.abs(shown) >= 1e6 ? compact : plain).format(Math.abs(shown) < 1e-12 ? 0 : shown) + (scale.percent ? '%' : '');
  }

  function axis(scale, isLevel, more = {}) {
    return {
      type: scale.log ? 'log' : 'value', scale: true, splitNumber: isLevel ? 5 : 4,
      name: scale.label, nameLocation: 'middle', nameGap: isLevel ? 26 : 30, nameMoveOverlap: true, nameTextStyle: font,
      axisLine: { show: isLevel, onZero: false, lineStyle: { color: '#9aa6b2' } }, axisTick: { show: isLevel },
      splitLine: { show: !isLevel, lineStyle: { color: rule } },
      ...more,
      axisLabel: { ...font, hideOverlap: true, formatter: value => spell(scale, value), ...more.axisLabel },
    };
  }

  // An axis that ends where the data does has labels at its ends only if they are round.
  function fitted(scale, from, to, isLevel, width, own = []) {
    const most = isLevel ? Math.min(width / 60, 12) : 9, step = roundStep(to - from, most);
    let ticks = own;
    if (own.length === 0 || own.length > most) {
      const first = Math.ceil(from / step - 1e-9), count = Math.floor(to / step + 1e-9) - first + 1;
      ticks = Array.from({ length: count }, (_, n) => Math.min(Math.max((first + n) * step, from), to));
    }
    return axis(scale, isLevel, {
      min: from, max: to, splitLine: { show: false }, axisLabel: { customValues: ticks }, axisTick: { show: true, customValues: ticks },
    });
  }

  function roundStep(span, parts) {
    const power = 10 ** Math.floor(Math.log10(span / parts));
    return power * ([1, 2, 5].find(factor => factor * power * parts >= span) ?? 10);
  }

  function legend(names, width) {
    const lines = names.length < 2 ? 0 : Math.ceil(names.reduce((sum, entry) => sum + 42 + 6.2 * entry.name.length, 0) / (width - 10));
    const option = { show: lines > 0, data: names, top: 4, left: 0, padding: 0, itemWidth: 20, itemHeight: 9, itemGap: 12, textStyle: font };
    return { height: 14 + 20 * lines, option };
  }

  const frame = (top, more) => ({ left: 4, right: 14, top, bottom: 4, outerBoundsMode: 'same', outerBoundsContain: 'all', ...more });

  function rectangle(api, x1, y1, x2, y2, style) {
    const [a, b] = [api.coord([x1, y1]), api.coord([x2, y2])];
    const shape = { x: Math.min(a[0], b[0]), y: Math.min(a[1], b[1]), width: Math.abs(b[0] - a[0]), height: Math.abs(b[1] - a[1]) };
    return { type: 'rect', shape, style };
  }

  function traceSeries(trace, positions, spacing, depth) {
    const color = colour(trace.colour), data = positions.map((x, i) => [x, trace.values[i]]);
    const common = { name: trace.name, color, data, emphasis: { disabled: true } };
    switch (trace.kind) {
      case 'band': {
        const outline = [...data, ...positions.map((x, i) => [x, trace.upper[i]]).reverse()].filter(point => point[1] !== null);
        return {
          ...common, type: 'custom', z: 1, itemStyle: { opacity: 0.16 + 0.2 * depth }, encode: { x: 0, y: [1, 2] },
          data: data.map((point, i) => [...point, trace.upper[i]]),
          renderItem: (item, api) => item.dataIndex > 0 ? undefined
            : { type: 'polygon', silent: true, shape: { points: outline.map(point => api.coord(point)) },
              style: { fill: color, opacity: 0.16 + 0.06 * depth } },
        };
      }
      case 'bars':
      case 'bins': {
        const half = spacing * (trace.kind === 'bins' ? 0.46 : 0.33);
        const renderItem = (_, api) => rectangle(api, api.value(0) - half, 0, api.value(0) + half, api.value(1) || 0, { fill: color });
        return { ...common, type: 'custom', renderItem };
      }
      case 'points':
        return { ...common, type: 'scatter', symbolSize: 7, z: 4, itemStyle: { opacity: 1 } };
      case 'reference':
        return { ...common, type: 'line', color: colour(trace.colour + 1), symbol: 'none', lineStyle: { width: 1.5, type: [5, 3] } };
      default: {
        const standsAlone = (_, { dataIndex: i }) => (trace.values[i - 1] ?? trace.values[i + 1] ?? null) === null ? 6 : 0;
        return { ...common, type: 'line', symbol: 'circle', symbolSize: standsAlone, lineStyle: { width: 2 } };
      }
    }
  }

  function plot(chart, width) {
    const { positions, traces } = chart;
    const hasBars = traces.some(trace => trace.kind === 'bars' || trace.kind === 'bins');
    const spacing = positions.length > 1 ? lowest(positions.slice(1).map((x, i) => x - positions[i])) : Math.abs(positions[0]) / 10 || 1;
    const span = positions.at(-1) - positions[0];
    const margin = hasBars || span === 0 ? 0.6 * spacing : traces.some(trace => trace.kind === 'points') ? span / 40 : 0;
    const series = traces.map((trace, i) => traceSeries(trace, positions, spacing, traces.slice(0, i).filter(other => other.kind === 'band').length));
    const side = x => x - positions[0] < span / 20 ? 'left' : positions.at(-1) - x < span / 20 ? 'right' : 'center';
    series.push({
      type: 'line', data: [],
      markLine: {
        silent: true, symbol: 'none', precision: -1, lineStyle: { color: palette[1], width: 1.5, type: [5, 3] },
        data: chart.marks.map(([position, label]) =>
          ({ xAxis: position, label: { ...font, color: ink, align: side(position), formatter: () => label } })),
      },
    });
    const icons = { band: 'rect', bars: 'rect', bins: 'rect', points: 'circle' };
    const key = legend(traces.map(trace => ({ name: trace.name, icon: icons[trace.kind], itemStyle: icons[trace.kind] ? {} : { opacity: 0 } })), width);
    const ticks = { customValues: positions };
    return {
      grid: frame(key.height + (chart.marks.length > 0 ? 14 : 0)),
      legend: key.option,
      xAxis: chart.x.log
        ? axis(chart.x, true, { min: positions[0], max: positions.at(-1), axisLabel: ticks, axisTick: ticks })
        : fitted(chart.x, positions[0] - margin, positions.at(-1) + margin, true, width),
      yAxis: axis(chart.y, false, { scale: !hasBars }),
      tooltip: { trigger: 'axis', axisPointer: { snap: true } },
      series,
    };
  }

  // Labels stand to the left of level bars, and wrap.
  function rows(chart, width, top, more) {
    const room = Math.min(0.36 * width, 6.8 * highest(chart.labels.map(label => label.length)) + 10);
    return {
      grid: frame(top, { right: 20 }),
      xAxis: axis(chart.x, true, { scale: false, splitNumber: width < 500 ? 3 : 6, splitLine: { show: true, lineStyle: { color: rule } }, ...more }),
      yAxis: {
        type: 'category', inverse: true, data: chart.labels, axisTick: { show: false }, axisLine: { show: false, onZero: false },
        axisLabel: {
          ...font, color: ink, fontSize: width < 500 ? 11 : 12, interval: 0, width: room, overflow: 'break',
          formatter: label => shorten(label, room / 2.6),
        },
      },
      tooltip: { trigger: 'axis', axisPointer: { type: 'shadow' } },
    };
  }

  const shorten = (text, length) => text.length > length ? text.slice(0, length - 1) + '…' : text;

  function bars(chart, width) {
    const key = legend(chart.sides.map(side => ({ name: side.name })), width);
    const values = known(chart.sides.flatMap(side => side.values));
    const isSigned = chart.sides.length === 1 && lowest(values) < 0;
    const room = width < 500 ? '22%' : '6%';
    return {
      ...rows(chart, width, key.height, { boundaryGap: [lowest(values) < 0 ? room : 0, highest(values) > 0 ? room : 0] }),
      legend: key.option,
      series: chart.sides.map((side, index) => ({
        type: 'bar', name: side.name, color: colour(index), barMaxWidth: 20, barGap: chart.overlaid ? '-100%' : '10%', emphasis: { disabled: true },
        labelLayout: { hideOverlap: true },
        data: side.values.map((value, i) => ({
          value,
          itemStyle: isSigned ? { color: colour(value < 0 ? 1 : 0) } : {},
          label: { ...font, show: true, color: ink, position: value < 0 ? 'left' : 'right', formatter: () => side.texts[i] },
        })),
      })),
    };
  }

  function waterfall(chart, width) {
    let level = 0;
    const spans = chart.amounts.map((amount, i) => chart.totals[i] ? [0, level = amount] : [level, level += amount]);
    const ends = spans.map(span => span[1]);
    const [least, most] = [lowest(ends), highest(ends)];

    // Small changes to a large total would not show on an axis from 0. Bars that are cut short fade out, and the axis says so.
    const isCut = least > 0 && most - least < 0.4 * most && most > least;
    const reach = isCut ? most - least : Math.max(most, 0) - Math.min(least, 0) || 1;
    const step = roundStep(reach, width < 500 ? 2 : 5);
    const from = isCut ? Math.max(step * Math.floor((least - 0.3 * reach) / step), 0) : step * Math.floor(Math.min(least, 0) / step);
    const to = Math.max(most, 0) + reach * (width < 500 ? 0.5 : 0.14);
    const fade = new echarts.graphic.LinearGradient(0, 0, 1, 0, [{ offset: 0, color: '#17548a22' }, { offset: 0.2, color: palette[0] }]);
    const draw = ({ dataIndex: i }, api) => {
      const [[a, y], [b]] = [api.coord([Math.max(spans[i][0], from), i]), api.coord([spans[i][1], i])];
      const pitch = api.size([0, 1])[1], half = Math.min(0.32 * pitch, 13);
      const fill = chart.totals[i] ? (from > 0 ? fade : palette[0]) : chart.amounts[i] < 0 ? fall : rise;
      const label = { ...font, fontSize: 12, fill: ink, fontWeight: chart.totals[i] ? 600 : 400, verticalAlign: 'middle' };
      return {
        type: 'group',
        children: [
          { type: 'line', invisible: i === spans.length - 1, shape: { x1: b, y1: y + half, x2: b, y2: y + pitch - half }, style: { stroke: quiet } },
          { type: 'rect', shape: { x: Math.min(a, b), y: y - half, width: Math.max(Math.abs(b - a), 1), height: 2 * half }, style: { fill } },
          { type: 'text', style: { ...label, text: chart.texts[i], x: Math.max(a, b) + 6, y } },
        ],
      };
    };
    const name = chart.x.label + (from > 0 ? `${width < 500 ? '\n' : ', '}axis from ${spell(chart.x, from)}` : '');
    return {
      ...rows(chart, width, 6, { min: from, max: to, interval: step, name, axisLabel: { showMaxLabel: false } }),
      series: [{ type: 'custom', renderItem: draw, encode: { x: 0, y: 1 }, data: ends.map((end, i) => [end, i]), emphasis: { disabled: true } }],
    };
  }

  // A cell reaches half way to its neighbours.
  function edges(positions) {
    const gap = i => positions[i + 1] - positions[i] || Math.abs(positions[0]) / 10 || 1;
    return [positions[0] - gap(0) / 2, ...positions.slice(1).map((x, i) => x - gap(i) / 2), positions.at(-1) + gap(positions.length - 2) / 2];
  }

  function heat(chart, width) {
    const [across, up] = [edges(chart.columns), edges(chart.rows)];
    const data =
      chart.cells.flatMap((column, i) => column.map((value, j) => [chart.columns[i], chart.rows[j], value, i, j])).filter(cell => cell[2] !== null);
    const values = data.map(cell => cell[2]), size = highest(values.map(Math.abs));
    const [min, max] = chart.signed ? [-size, size] : [lowest(values), highest(values)];
    const brief = value => spell(chart.value, Number(value.toPrecision(chart.signed ? 2 : Math.abs(value) >= 1e4 ? 5 : 4)));
    const contour = ({ dataIndex }, api) => {
      const { label, segments } = chart.contours[dataIndex];
      const lines = segments.map(([x1, y1, x2, y2]) => [...api.coord([x1, y1]), ...api.coord([x2, y2])]);
      const middle = lines[Math.floor(lines.length * (dataIndex % 2 ? 0.65 : 0.35))];
      const text = { ...font, text: label, fill: ink, stroke: '#fff', lineWidth: 3, align: 'center', verticalAlign: 'middle' };
      return middle && {
        type: 'group', silent: true,
        children: [
          { type: 'path', shape: { pathData: lines.map(([x1, y1, x2, y2]) => `M${x1} ${y1}L${x2} ${y2}`).join('') },
            style: { stroke: ink, fill: 'none', lineCap: 'round' } },
          { type: 'text', z2: 9, style: { ...text, x: (middle[0] + middle[2]) / 2, y: (middle[1] + middle[3]) / 2 } },
        ],
      };
    };
    const cell = ({ dataIndex }, api) => {
      const [, , , i, j] = data[dataIndex], fill = api.visual('color');
      return rectangle(api, across[i], up[j], across[i + 1], up[j + 1], { fill, stroke: fill, lineWidth: 0.6 });
    };
    return {
      grid: frame(34),
      xAxis: fitted(chart.x, across[0], across.at(-1), true, width, chart.columns),
      yAxis: fitted(chart.y, up[0], up.at(-1), false, width, chart.rows),
      visualMap: {
        min, max: max > min ? max : min + 1, dimension: 2, seriesIndex: 0, hoverLink: false,
        orient: 'horizontal', top: 4, right: 14, padding: 0, itemWidth: 10, itemHeight: 90, textStyle: font,
        text: [brief(max), (width < 500 ? '' : chart.value.label + '   ') + brief(min)],
        inRange: { color: chart.signed ? [fall, '#f7f7f7', palette[0]] : ['#f3f8fc', '#a9cbe5', '#4a8bc0'] },
      },
      tooltip: { trigger: 'item' },
      series: [
        { type: 'custom', renderItem: cell, data, encode: { x: 0, y: 1 }, emphasis: { disabled: true }, progressive: 0 },
        { type: 'custom', renderItem: contour, z: 3, silent: true, data: chart.contours.map(() => [chart.columns[0], chart.rows[0]]) },
      ],
    };
  }

  const kinds = { plot, bars, waterfall, heat };
  return {
    options: (chart, width) => ({ animation: false, textStyle: { fontFamily: font.fontFamily }, ...kinds[chart.kind](chart, width) }),

    height(chart, width) {
      const perRow = chart.sides?.length > 1 && !chart.overlaid ? 14 + 14 * chart.sides.length : width < 500 ? 42 : chart.labels?.length > 12 ? 27 : 36;
      return chart.labels ? 76 + perRow * chart.labels.length : chart.kind === 'heat' && width > 700 ? 400 : 280;
    },
  };
})();
