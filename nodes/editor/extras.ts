/** What a folder's `editor/index.ts` adds to the dialogs and the sidebar. The build bundles each one that it finds. */
import type { Dialog } from './dialog';
import type { ConfigNode, Form, Property, Translate } from './types';

/** What one node type's dialog has beyond its declared fields. */
export interface DialogExtra {
  readonly defaults?: Record<string, Property>;
  /** Called once, when a config node's type is registered. Returns further defaults. */
  register?(form: Form): Record<string, Property>;
  /** Returns what is to be done when the dialog is saved. */
  prepare(dialog: Dialog): (() => void) | undefined;
  /** After it was saved or cancelled. */
  close?(): void;
}

export interface ListExtra {
  /** The form's values that narrow it. */
  readonly narrowedBy?: readonly string[];
  /** The string that says why it is empty. */
  readonly whenEmpty?: string;
  /** Another list beside it fails with it, and one note says so. */
  readonly isQuiet?: boolean;
}

export interface SimulatorExtra {
  /** In place of the plain buttons. */
  controls?(translate: Translate, operate: (action: string, input: object) => void): JQuery;
  /** The latest print. `path` leads to the device's routes. */
  picture(translate: Translate, path: string): Promise<JQuery | undefined>;
}

/** Draws a template with its sample values, for a printer that prints no labels. */
export type PreviewExtra = (translate: Translate, form: object, device: ConfigNode) => Promise<JQuery>;

/** By the node's type, the list's name and the device's type. */
export const EXTRAS = {
  dialogs: new Map<string, DialogExtra>(),
  lists: new Map<string, ListExtra>(),
  simulators: new Map<string, SimulatorExtra>(),
  previews: new Map<string, PreviewExtra>(),
};
