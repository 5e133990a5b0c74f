import type { Action, RunArguments } from '../actions/action';
import { MarklineError } from '../errors';

/** What a client's `run` does: a failure names the device. */
export async function runAction<Device extends { readonly name: string }, Input, Output>(
  device: Device,
  action: Pick<Action<Device, Input, Output>, 'invoke'>,
  ...[input, options = {}]: RunArguments<NoInfer<Input>>
): Promise<Output> {
  try {
    return await action.invoke(device, input, options);
  } catch (error) {
    throw error instanceof MarklineError ? error.reworded(`${device.name}: ${error.message}`) : error;
  }
}
