/** The I/O configuration, product sensors, and digital inputs and outputs. */
import * as v from 'valibot';
import { check, isList, isPlainObject } from '../../../actions/check';
import { choice, type Field, structure, wholeNumber, withControl } from '../../../actions/fields';
import { badReply, invalidInput, quote } from '../../../errors';
import { asFlag, element, leaf, type PlainObject, toPlain, type XmlElement } from '../../../xml';
import { filenameField } from '../directory';
import { required, textIn } from '../reading';
import { command, type Command } from './command';

export interface Level extends PlainObject {
  index: string;
  level: 'High' | 'Low';
  high: boolean;
}

const LEVELS = ['High', 'Low'] as const;
const LEVELS_RESULT = '[{index, level, high}]';

type LevelInput = string | number | boolean;
export interface OutputInput {
  index?: string | number;
  level?: LevelInput;
}

const indexField = wholeNumber(0, 255);
const levelField: Field<LevelInput, Level['level']> = withControl(
  v.pipe(
    v.union([v.string(), v.number(), v.boolean()], 'must be High, Low, true or false'),
    v.transform((given): string | number => {
      const high = asFlag(String(given));
      return typeof high === 'string' ? high : high ? 'High' : 'Low';
    }),
    choice(LEVELS),
  ),
  { kind: 'choice', options: LEVELS },
);
const output = v.object({ index: indexField, level: levelField });

interface Outputs {
  outputs?: unknown;
  index?: number;
  level?: string;
}

/** The payload is a list of outputs, one output, or a bare level for the form's index. */
function readOutputs({ outputs, ...form }: Outputs): Level[] {
  const one = isPlainObject(outputs) ? outputs : { level: outputs ?? form.level };
  const list = isList(outputs)
    ? check(v.array(output), outputs, 'outputs')
    : [check(output, { ...form, ...one })];
  if (list.length === 0) throw invalidInput('outputs is empty. Name at least one output.');
  if (new Set(list.map(({ index }) => index)).size < list.length) {
    throw invalidInput('outputs must name each index once.');
  }
  return list.map(({ index, level }) => ({ index: String(index), level, high: level === 'High' }));
}

function decodeLevel(source: XmlElement): Level {
  const text = required(textIn, source, 'Level');
  const level = LEVELS.find((known) => known.toLowerCase() === text.toLowerCase());
  if (!level) throw badReply(`its <Level> is ${quote(text)}`);
  return { ...toPlain(source), index: source.attribute('index') ?? '', level, high: level === 'High' };
}

function levelsCommand(name: string, elementName: string, summary: string): Command<object, Level[]> {
  return command(name, { summary, fields: {}, returns: LEVELS_RESULT }, async ({ send }) =>
    (await send()).all(elementName).map(decodeLevel),
  );
}

export const ioCommands = {
  GETIOCONFIGURATION: command(
    'GETIOCONFIGURATION',
    { summary: 'The name of the loaded I/O configuration', fields: {}, returns: '{filename}' },
    async ({ send }) => {
      const data = await send();
      return { ...toPlain(data), filename: required(textIn, data, 'Filename') };
    },
  ),

  SETIOCONFIGURATION: command(
    'SETIOCONFIGURATION',
    {
      summary: 'Load an I/O configuration; the job must be stopped',
      fields: { filename: filenameField },
      textField: 'filename',
      example: { filename: 'default.dio' },
      returns: '{filename}',
    },
    async ({ send }, { filename }) => {
      await send([leaf('Filename', filename)]);
      return { filename };
    },
  ),

  GETPRODUCTSENSORLEVEL: levelsCommand('GETPRODUCTSENSORLEVEL', 'ProductSensor', 'The product sensors'),
  GETIOINPUTLEVEL: levelsCommand('GETIOINPUTLEVEL', 'DigitalInput', 'The digital inputs'),
  GETIOOUTPUTLEVEL: levelsCommand('GETIOOUTPUTLEVEL', 'DigitalOutput', 'The digital outputs'),

  SETIOOUTPUTLEVEL: command(
    'SETIOOUTPUTLEVEL',
    {
      summary: 'Set digital outputs that the device does not control itself',
      fields: {
        index: v.optional(indexField),
        level: v.optional(levelField),
        outputs: v.optional(
          structure(v.custom<readonly OutputInput[] | OutputInput | LevelInput>(() => true)),
        ),
      },
      payloadField: 'outputs',
      validate: readOutputs,
      example: { outputs: [{ index: 1, level: 'High' }] },
      returns: LEVELS_RESULT,
    },
    async ({ send }, input) => {
      const outputs = readOutputs(input);
      await send(
        outputs.map(({ index, level }) => element('DigitalOutput', { index }, [leaf('Level', level)])),
      );
      return outputs;
    },
  ),
};
