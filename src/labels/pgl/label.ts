/** What a printer makes of a form and its dynamic data. */
import { hexOf } from '../bytes';
import type { Label, Mark } from '../model';
import { codePageOf, readBarcode } from './data';
import type { DataElement } from './elements';
import type { Form } from './form';

function markOf(element: DataElement, data: string, dpi: number): Mark {
  if (element.kind === 'tag')
    return {
      kind: 'tag',
      bank: element.bank,
      data: element.format === 'S' ? hexOf(data) : data.toUpperCase(),
    };
  if (element.kind === 'text') {
    const text = codePageOf(element.characterSet).decode(data);
    return {
      kind: 'text',
      at: element.at,
      font: element.font,
      text: element.isUpperCase ? text.toUpperCase() : text,
    };
  }
  const { at, symbology, module, ratio, rowHeight, captionAt } = element;
  // The readable line takes its tenth of an inch from the bars.
  const height = Math.max(module, element.height - (captionAt ? dpi / 10 : 0));
  const captionFont = { height: dpi / 8, width: dpi / 12, ascent: dpi / 11, isFixedPitch: true };
  return {
    kind: 'barcode',
    at,
    symbology,
    module,
    ratio,
    height,
    rowHeight,
    captionAt,
    captionFont,
    ...readBarcode(data, element),
  };
}

export function labelOf(
  form: Form | undefined,
  dynamic: ReadonlyMap<string, string>,
  page: Omit<Label, 'marks'>,
): Label {
  const marks: Mark[] = [];
  for (const element of form?.elements ?? []) {
    if (element.kind === 'shape' || element.kind === 'bitmap') {
      marks.push(element);
      continue;
    }
    const data = element.dynamic ? dynamic.get(element.dynamic.name) : element.data;
    if (data === undefined) continue;
    const mark = markOf(element, data, page.dpi);
    const last = marks.at(-1);
    if (element.kind === 'tag' && element.continues && last?.kind === 'tag' && mark.kind === 'tag')
      marks[marks.length - 1] = { ...last, data: last.data + mark.data };
    else marks.push(mark);
  }
  return { ...page, marks, height: form?.height, notDrawn: [...page.notDrawn, ...(form?.notDrawn ?? [])] };
}
