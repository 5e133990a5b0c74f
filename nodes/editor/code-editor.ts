import type { CodeEditor } from './types';
import { textOf } from './validation';

/** Puts Node-RED's code editor in a text area's place. The area stays, hidden, since the dialog saves from it. */
export function addCodeEditor(
  area: JQuery,
  id: string,
  name: string,
  modeOf: (text: string) => string = () => 'text',
): CodeEditor {
  const frame = $('<div>', { id, class: 'node-text-editor' }).insertAfter(area.hide());
  const value = textOf(area.val());
  let mode = modeOf(value);
  const editor = RED.editor.createEditor({ id, mode: `ace/mode/${mode}`, value, focus: false });
  editor.updateOptions?.({
    ariaLabel: name,
    minimap: { enabled: false },
    lineNumbersMinChars: 3,
    quickSuggestions: false,
    // After typing, Monaco's look for these throws as Node-RED closes the editor.
    inlineSuggest: { enabled: false },
  });
  editor.on('change', () => {
    const text = editor.getValue();
    // Later, since Node-RED replaces the model whose change Monaco is still announcing.
    if (mode !== (mode = modeOf(text))) queueMicrotask(() => editor.getSession().setMode(`ace/mode/${mode}`));
    area.val(text).trigger('input');
  });
  area.on('change', () => editor.setValue(textOf(area.val()), -1));
  // Tab goes on to the next field, so that the keyboard is not trapped.
  frame[0]?.addEventListener('keydown', (event) => event.key === 'Tab' && event.stopPropagation(), true);
  frame.siblings('label').on('click', () => editor.focus());
  return editor;
}
