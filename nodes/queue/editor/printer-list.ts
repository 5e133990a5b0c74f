/** A queue's printers, in the order of preference. Node-RED has no control for a list of config nodes. */
import { deviceLabel } from '../../editor/device-list';
import { type Dialog, NO_CONFIG } from '../../editor/dialog';
import type { DialogExtra } from '../../editor/extras';
import { configsFor } from '../../editor/preselect';
import type { ConfigNode, EditorNode } from '../../editor/types';
import { isFromEnvironment, textOf } from '../../editor/validation';
import { button, choose, icon } from '../../editor/widgets';

export function printersOf(queue: EditorNode | undefined): string[] {
  const saved: unknown = Reflect.get(queue ?? {}, 'printers');
  const ids: unknown[] = Array.isArray(saved) ? saved : [saved];
  return ids.map(textOf).filter((id) => id !== '');
}

/** Node-RED counts no list among a config node's users, and would offer a queue's printers for deletion as unused. */
function countUsers(queueType: string, printerTypes: readonly string[]): void {
  const all: ConfigNode[] = [];
  RED.nodes.eachConfig((config) => void all.push(config));
  const queues = all.filter(({ type }) => type === queueType);
  for (const { id, users } of all.filter(({ type }) => printerTypes.includes(type))) {
    const others = users.filter(({ type }) => type !== queueType);
    users.splice(0, users.length, ...others, ...queues.filter((queue) => printersOf(queue).includes(id)));
  }
  // A printer may be imported after its queue.
  for (const queue of queues) RED.editor.validateNode(queue);
}

function iconButton(name: string, label: string, onClick: () => void): JQuery {
  return button('', onClick).attr({ 'aria-label': label, title: label }).append(icon(name));
}

/** Returns the function that draws the list anew. */
function addList({ node, form, root }: Dialog, ids: string[]): () => void {
  const list = $('<div>', {
    id: 'markline-printers',
    role: 'group',
    'aria-labelledby': 'markline-printers-label',
  });
  const label = $('<label>', { id: 'markline-printers-label', text: node._('field.printers') });
  $('<div>', { class: 'form-row markline-printers' })
    .append(label, list)
    .insertAfter(root.find('.form-row').first());
  const option = (value: string, text: string): JQuery => $('<option>', { value, text });
  const draw = (): void => {
    const offered = configsFor(node, form.deviceTypes);
    const optionOf = (config: ConfigNode): JQuery => option(config.id, deviceLabel({ ...config, _: node._ }));
    const unused = offered.filter(({ id }) => !ids.includes(id));
    const then = (change: () => unknown) => (): void => {
      change();
      draw();
    };
    const rows = ids.map((id, at) => {
      const own = RED.nodes.node(id);
      const select = $('<select>', { 'aria-label': node._('label.printer', { number: at + 1 }) });
      select.append([...(own ? [own] : []), ...unused].map(optionOf));
      choose(select, id);
      select.on(
        'change',
        then(() => (ids[at] = textOf(select.val()))),
      );
      const moveUp = then(() => ids.splice(at - 1, 0, ...ids.splice(at, 1)));
      const edit = (): void => own && RED.editor.editConfig('', own.type, id);
      return $('<div>').append(
        select,
        iconButton('pencil', node._('label.editConfig'), edit).prop('disabled', !own),
        iconButton('arrow-up', node._('label.moveUp'), moveUp).prop('disabled', at === 0),
        iconButton(
          'remove',
          node._('label.remove'),
          then(() => ids.splice(at, 1)),
        ),
      );
    });
    const adder = $('<select>', {
      id: 'markline-add-printer',
      'aria-label': node._('label.addPrinter'),
    }).append(
      option('', node._('label.addPrinter')),
      unused.map(optionOf),
      form.deviceTypes.map((type) => option(NO_CONFIG + type, node._('label.newPrinter', { type }))),
    );
    adder.on('change', () => {
      const value = textOf(adder.val());
      if (value.startsWith(NO_CONFIG)) RED.editor.editConfig('', value.slice(NO_CONFIG.length), NO_CONFIG);
      else if (value !== '') ids.push(value);
      draw();
    });
    list.empty().append(rows, $('<div>').append(adder.toggleClass('input-error', ids.length === 0)));
  };
  draw();
  return draw;
}

export function printerList(): DialogExtra {
  let stopListening: (() => void) | undefined;
  return {
    register({ type, deviceTypes }) {
      let isDue = false;
      const recount = (changed: ConfigNode): void => {
        if (isDue || ![type, ...deviceTypes].includes(changed.type)) return;
        isDue = true;
        // Once, after all the nodes of an import.
        queueMicrotask(() => {
          countUsers(type, deviceTypes);
          isDue = false;
        });
      };
      for (const event of ['nodes:add', 'nodes:change', 'nodes:remove']) RED.events.on(event, recount);
      return {
        printers: {
          value: [],
          type: `(${deviceTypes.join('|')})[]`,
          validate(_value, _options) {
            const ids = printersOf(this);
            if (ids.length === 0) return this._('problem.noPrinter');
            return (
              ids.every((id) => isFromEnvironment(id) || RED.nodes.node(id)) || this._('problem.lostPrinter')
            );
          },
        },
      };
    },
    prepare(dialog) {
      const { node, form } = dialog;
      const ids = printersOf(node);
      const draw = addList(dialog, ids);
      const onAdded = ({ id, type }: ConfigNode): void => {
        if (form.deviceTypes.includes(type)) ids.push(id);
        draw();
      };
      RED.events.on('nodes:add', onAdded);
      RED.events.on('nodes:change', draw);
      stopListening = () => {
        RED.events.off('nodes:add', onAdded);
        RED.events.off('nodes:change', draw);
      };
      return () => {
        if (String(ids) !== String(printersOf(node))) Reflect.set(node, 'printers', ids);
      };
    },
    close: () => stopListening?.(),
  };
}
