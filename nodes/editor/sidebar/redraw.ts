/** Replaces a container's content only when its data has changed, which keeps a selection in it. */
export function redraw(container: JQuery, data: unknown, draw: () => JQuery[]): void {
  const key = JSON.stringify([data]);
  if (container.data('drawn') !== key) container.data('drawn', key).empty().append(draw());
}

export function pairs(entries: readonly (readonly [string, string | JQuery])[]): JQuery {
  const rows = entries.flatMap(([name, value]) => [
    $('<dt>', { text: name }),
    typeof value === 'string' ? $('<dd>', { text: value }) : $('<dd>').append(value),
  ]);
  return $('<dl>').append(rows);
}
