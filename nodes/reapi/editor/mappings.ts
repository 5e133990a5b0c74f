/** A row for each field of the loaded label, which says where its value comes from. */
import type { Dialog } from '../../editor/dialog';
import { followPicks } from '../../editor/picker';
import type { EditorNode } from '../../editor/types';
import { textOf } from '../../editor/validation';
import { beside, button, formRow, nameTypedInput } from '../../editor/widgets';

interface Mapping {
  readonly field: string;
  readonly type: string;
  readonly value: string;
}

declare module '../../editor/types' {
  interface EditorNode {
    mappings?: Mapping[];
  }
}

const UNCHANGED = 'unchanged';
const SOURCES = ['msg', 'flow', 'global', 'env', 'jsonata', 'str'];

class MappingList {
  readonly element = $('<div>', { id: 'markline-mappings', role: 'group' });
  private readonly list = $('<div>');
  private readonly rows = new Map<string, JQuery>();
  private count = 0;

  constructor(
    private readonly dialog: Dialog,
    before: JQuery,
  ) {
    const translate = dialog.node._;
    const note = $('<div>', { class: 'markline-note', role: 'status' });
    this.element.attr('aria-label', translate('field.mappings')).insertBefore(before);
    this.element.append(
      $('<b>', { text: translate('field.mappings') }),
      this.list,
      this.adder().append(note),
    );
    for (const mapping of dialog.node.mappings ?? []) this.add(mapping);
    followPicks(dialog, 'fields', note, (fields) => {
      for (const [field, input] of this.rows) if (input.typedInput('type') === UNCHANGED) this.remove(field);
      for (const { value, detail } of fields) {
        const input = this.rows.get(value) ?? this.add({ field: value, type: UNCHANGED, value: '' });
        input.siblings('.markline-note').text(detail ? `${translate('label.now')} ${detail}` : '');
      }
    });
  }

  get mappings(): Mapping[] {
    const all = Array.from(this.rows, ([field, input]) => ({
      field,
      type: input.typedInput('type'),
      value: input.typedInput('value'),
    }));
    return all.filter(({ type }) => type !== UNCHANGED);
  }

  /** For a field of another job, or while the device is offline. */
  private adder(): JQuery {
    const translate = this.dialog.node._;
    const name = $('<input>', { type: 'text', placeholder: 'object, group/object/content' });
    const row = formRow('markline-new-field', translate('field.otherField'), name);
    const add = (): void => {
      const field = textOf(name.val()).trim();
      if (field === '') return;
      const input = this.rows.get(field) ?? this.add({ field, type: UNCHANGED, value: '' });
      if (input.typedInput('type') === UNCHANGED) input.typedInput('type', 'msg');
      name.val('').trigger('change');
    };
    name.on('keydown', ({ key }) => (key === 'Enter' ? add() : undefined));
    beside(name, button(translate('label.addField'), add));
    return row;
  }

  private add({ field, type, value }: Mapping): JQuery {
    const input = $('<input>', { type: 'text' });
    const row = formRow(`markline-mapping-${++this.count}`, field, input).appendTo(this.list);
    input.typedInput({
      types: [
        { value: UNCHANGED, label: this.dialog.node._('label.unchanged'), hasValue: false },
        ...SOURCES,
      ],
    });
    input.typedInput('type', type);
    input.typedInput('value', value);
    nameTypedInput(row.append($('<div>', { class: 'markline-note' })), field);
    let lastType = type;
    input.on('change', () => {
      const isNewlyMapped = lastType === UNCHANGED;
      lastType = input.typedInput('type');
      if (isNewlyMapped && lastType === 'msg')
        input.typedInput(
          'value',
          /^\w+$/.test(field) ? `payload.${field}` : `payload[${JSON.stringify(field)}]`,
        );
    });
    this.rows.set(field, input);
    return input;
  }

  private remove(field: string): void {
    this.rows.get(field)?.closest('.form-row').remove();
    this.rows.delete(field);
  }
}

function validate(this: EditorNode, _value: unknown, _options: unknown): true | string {
  const empty = this.mappings?.find(({ type, value }) => type !== 'str' && value === '');
  return empty ? `${empty.field} ${this._('problem.source')}` : true;
}

export const mappings = {
  defaults: { mappings: { value: [], validate } },
  prepare(dialog: Dialog): () => void {
    const others = dialog.root.find('#markline-arguments, #markline-arguments-tip');
    const list = new MappingList(dialog, others.first());
    const applies = (): boolean => ['set', 'add', ''].includes(dialog.value('action'));
    const replacesArguments = (): boolean =>
      applies() && dialog.value('action') !== '' && list.mappings.length > 0;
    const update = (): void => {
      list.element.toggle(applies());
      others.toggleClass('markline-hidden', replacesArguments());
    };
    dialog.watch(list.element, () => [applies(), replacesArguments()], update);
    return () => {
      if (replacesArguments()) dialog.node.args = {};
      dialog.node.mappings = applies() ? list.mappings : [];
    };
  },
};
