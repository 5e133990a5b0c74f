/** Runs in the editor. Lists what on the active tab is out of sight, or drawn over something else. */
function layoutFaults() {
  const canvas = document.querySelector('#red-ui-workspace-chart');
  const all = (selector) => [...canvas.querySelectorAll(selector)];
  const boxOf = (element) => element.getBoundingClientRect();
  const has = (box, x, y) => x > box.left && x < box.right && y > box.top && y < box.bottom;
  const touch = (one, other) =>
    one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;
  const holds = (outer, inner) => has(outer, inner.left, inner.top) && has(outer, inner.right, inner.bottom);

  const { left, top } = boxOf(canvas);
  const sight = { left, top, right: left + canvas.clientWidth, bottom: top + canvas.clientHeight };
  const nodes = all('.red-ui-flow-node-group').map((element) => {
    const { name, type } = RED.nodes.node(element.id);
    const status = element.querySelector('.red-ui-flow-node-status-label');
    return {
      name: `"${name || type}"`,
      box: boxOf(element.querySelector('.red-ui-flow-node')),
      status: status?.textContent && boxOf(status).width > 0 ? boxOf(status) : undefined,
    };
  });
  const groups = all('.red-ui-flow-group-body').map(boxOf);
  const wires = all('.red-ui-flow-link:not(.red-ui-flow-link-link) .red-ui-flow-link-line').flatMap((wire) =>
    Array.from({ length: wire.getTotalLength() / 2 }, (_, step) =>
      wire.getPointAtLength(2 * step).matrixTransform(wire.getScreenCTM()),
    ),
  );

  const faults = groups.flatMap((group) => {
    if (!holds(sight, group)) return 'a group is out of sight';
    return groups.some((other) => other !== group && touch(group, other)) ? 'groups overlap' : [];
  });
  for (const { name, box, status } of nodes) {
    const covers = (area) => nodes.some((other) => other.box !== box && touch(area, other.box));
    if (!holds(sight, box) || (status && !holds(sight, status))) faults.push(`${name} is out of sight`);
    if (covers(box)) faults.push(`${name} covers a node`);
    if (!status) continue;
    if (covers(status)) faults.push(`the status of ${name} covers a node`);
    if (groups.some((group) => touch(group, status) && !holds(group, status)))
      faults.push(`the status of ${name} crosses a border`);
    if (wires.some(({ x, y }) => has(status, x, y))) faults.push(`the status of ${name} crosses a wire`);
  }
  return faults;
}

module.exports = { layoutFaults };
