import type { Pick } from '../../src/family/picks';
import { ask } from './admin';
import type { ConfigNode, EditorNode, Form } from './types';
import { textOf } from './validation';

export const NO_CONFIG = '_ADD_';

/** A node's open dialog. */
export class Dialog {
  readonly root: JQuery;
  /** The action's arguments as they are typed, kept while the user tries other actions. */
  readonly args: Record<string, unknown>;
  private readonly lists = new Map<string, Promise<Pick[]>>();

  constructor(
    readonly node: EditorNode,
    readonly form: Form,
    readonly prefix: 'node-input' | 'node-config-input',
  ) {
    this.root = $(`#${prefix}-name`).closest('.markline-form');
    this.args = { ...node.args };
    this.makeButtonsReachable();
  }

  input(name: string): JQuery {
    return this.root.find(`#${this.prefix}-${name}`);
  }

  /** A setting or an argument, as it stands. */
  value(name: string): string {
    const input = this.input(name);
    if (input.length === 0) return textOf(this.args[name]);
    const value = input.is(':checkbox') ? String(input.is(':checked')) : textOf(input.val());
    return value === NO_CONFIG ? '' : value;
  }

  /** Calls back now, and whenever what `read` gives has changed, for as long as `anchor` is in the dialog. */
  watch(anchor: JQuery, read: () => unknown, update: () => void): void {
    let last: string | undefined;
    const look = (): void => {
      if (anchor.closest(this.root).length === 0) this.root.off('change', look);
      else if (last !== (last = JSON.stringify([read()]))) update();
    };
    this.root.on('change', look);
    look();
  }

  /** A config node as it stands in this dialog. */
  get draft(): object {
    const { node, form } = this;
    const valuesOf = (names: readonly string[]): object =>
      Object.fromEntries(names.map((name) => [name, this.value(name)]));
    return {
      id: node.id,
      type: node.type,
      z: node.z,
      settings: valuesOf(['name', ...form.settings.map(({ name }) => name)]),
      credentials: valuesOf(form.credentials),
    };
  }

  /** The chosen device as the editor has it, deployed or not. */
  get device(): ConfigNode | undefined {
    return RED.nodes.node(this.value('device'));
  }

  get deviceDraft(): object | undefined {
    const { device } = this;
    if (!device) return undefined;
    const settings = Object.keys(device._def.defaults).map((name): [string, unknown] => [
      name,
      Reflect.get(device, name),
    ]);
    const secrets = Object.entries(device.credentials ?? {}).filter(([, value]) => typeof value === 'string');
    const { id, type, z } = device;
    return { id, type, z, settings: Object.fromEntries(settings), credentials: Object.fromEntries(secrets) };
  }

  /** Asks the chosen device for a list, once. */
  picks(list: string, given: Record<string, string> = {}): Promise<Pick[]> {
    const body = { ...this.deviceDraft, given };
    const key = list + JSON.stringify(body);
    const asked = this.lists.get(key) ?? ask<Pick[]>(this.node._, `picks/${list}`, body);
    this.lists.set(key, asked);
    return asked;
  }

  /** Node-RED's buttons for adding and editing a config node have no name, and take no focus. */
  private makeButtonsReachable(): void {
    for (const purpose of ['add', 'edit']) {
      this.root
        .find(`a.red-ui-button[id$="-${purpose}"]:not([href], [tabindex])`)
        .attr({ tabindex: 0, role: 'button', 'aria-label': this.node._(`label.${purpose}Config`) })
        .on('keydown', ({ key, ctrlKey, metaKey, currentTarget }) => {
          if ((key === 'Enter' || key === ' ') && !ctrlKey && !metaKey) currentTarget.click();
        });
    }
  }
}
