import { element, leaf, type XmlChildren } from '../../../../xml';
import { Refusal } from '../codes';
import type { Engine } from '../engine';
import type { FileStore } from '../files';
import { type Announce, JOB } from '../reports';
import { change, type Command, type Commands, oneOf, requireFilename, wholeIn } from './command';

export const INPUT_COUNT = 6;
/** The first of the label events, which here stands for input 0. */
const FIRST_LABEL_EVENT = 3500;

const lows = (length: number): boolean[] => Array.from({ length }, () => false);

/** Product sensors, digital inputs and outputs, and their configuration. */
export class Io {
  readonly sensors = lows(4);
  readonly inputs = lows(INPUT_COUNT);
  readonly outputs = lows(4);
  private configuration = 'default.dio';

  constructor(
    private readonly files: FileStore,
    private readonly announce: Announce,
  ) {
    files.write(`device/${this.configuration}`, Buffer.from('<REA-JET/>'));
  }

  get report(): XmlChildren {
    return [JOB, leaf('Filename', this.configuration)];
  }

  setInput(index: number, high: boolean): void {
    if (this.inputs[index] === high) return;
    this.inputs[index] = high;
    this.announce('LABELEVENT', [JOB, leaf('LabelEvent', FIRST_LABEL_EVENT + index)]);
  }

  commands(engine: Engine): Commands {
    const levels = (name: string, highs: boolean[]): Command => ({
      since: '3.3',
      run: () => highs.map((high, index) => element(name, { index }, [leaf('Level', high ? 'High' : 'Low')])),
    });
    return {
      GETIOCONFIGURATION: { since: '1.8', run: () => [leaf('Filename', this.configuration)] },
      SETIOCONFIGURATION: change((data) => {
        const filename = requireFilename(data);
        engine.requireStopped();
        if (!this.files.read(`device/${filename}`)) throw new Refusal('FILE_NOT_FOUND');
        this.configuration = filename;
        this.announce('IOCONFIGURATIONSET', this.report);
      }, '1.8'),
      GETPRODUCTSENSORLEVEL: levels('ProductSensor', this.sensors),
      GETIOINPUTLEVEL: levels('DigitalInput', this.inputs),
      GETIOOUTPUTLEVEL: levels('DigitalOutput', this.outputs),
      SETIOOUTPUTLEVEL: change((data) => {
        const changes = data.all('DigitalOutput').map((output) => ({
          index: wholeIn(output.attribute('index'), 0, this.outputs.length - 1),
          high: oneOf(output.textOf('Level'), 'High', 'Low') === 'High',
        }));
        if (changes.length === 0) throw new Refusal('REAPICOMMAND_INCOMPLETE');
        for (const { index, high } of changes) this.outputs[index] = high;
      }, '3.3'),
    };
  }
}
