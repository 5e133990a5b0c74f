/** Communication boxes, through which a printer's clients talk to each other. */
import * as v from 'valibot';
import { defineAction, type RunOptions } from '../../actions/action';
import { flag, name, textOrNumber, withControl } from '../../actions/fields';
import { asNumber, leaf, type XmlChildren, type XmlElement } from '../../xml';
import type { EposClient } from './client';
import { MAX_BOX_MESSAGE_BYTES } from './tables/constants';
import { inSession } from './in-session';
import { field } from './session/requester';

async function askBox(
  client: EposClient,
  type: 'send' | 'getcommhistory',
  boxId: string,
  rest: XmlChildren,
  options: RunOptions,
): Promise<XmlElement | undefined> {
  const data = [leaf('type', type), leaf('box_id', boxId), ...rest];
  const reply = await inSession(client, options, ({ holdings }) =>
    holdings.askBox('commbox_data', boxId, data, type !== 'send'),
  );
  return reply.child('data');
}

const messageField = withControl(
  v.pipe(textOrNumber, v.maxBytes(MAX_BOX_MESSAGE_BYTES, `must have at most ${MAX_BOX_MESSAGE_BYTES} bytes`)),
  { kind: 'text' },
);

export const boxActions = {
  openBox: defineAction(
    {
      summary: 'Join a communication box, until closeBox or until this node closes',
      fields: { boxId: name, memberId: name },
      example: { boxId: 'orders', memberId: 'till-1' },
      returns: '{boxId, memberId}',
    },
    (client: EposClient, { boxId, memberId }, options) =>
      inSession(client, options, async ({ holdings }) => {
        await holdings.join(boxId, memberId);
        client.standing.boxes.hold(boxId, memberId, options.signal);
        return { boxId, memberId };
      }),
  ),

  sendToBox: defineAction(
    {
      summary: 'Send a message to one member of an open box, or to all the others',
      fields: { boxId: name, message: messageField, memberId: v.optional(name) },
      textField: 'message',
      example: { boxId: 'orders', message: 'Table 4: two teas' },
      returns: '{boxId, count}',
    },
    async (client: EposClient, { boxId, message, memberId }, options) => {
      const data = await askBox(
        client,
        'send',
        boxId,
        [leaf('message', message), leaf('member_id', memberId)],
        options,
      );
      return { boxId, count: asNumber(field(data, 'count')) };
    },
  ),

  boxHistory: defineAction(
    {
      summary: "An open box's messages to this member, or with all everybody's; newest first",
      fields: { boxId: name, all: v.optional(flag, false) },
      textField: 'boxId',
      example: { boxId: 'orders' },
      returns: '[{senderId, receiverId, message}]',
    },
    async (client: EposClient, { boxId, all }, options) => {
      const data = await askBox(
        client,
        'getcommhistory',
        boxId,
        [leaf('all_history', all || undefined)],
        options,
      );
      return (data?.all('history_list') ?? [])
        .filter(({ children }) => children.length > 0)
        .map((entry) => ({
          senderId: entry.textOf('senderId') ?? '',
          receiverId: entry.textOf('receiverId') ?? '',
          message: entry.textOf('message') ?? '',
        }));
    },
  ),

  closeBox: defineAction(
    {
      summary: 'Leave a communication box',
      fields: { boxId: name },
      textField: 'boxId',
      example: { boxId: 'orders' },
      returns: '{boxId}',
    },
    (client: EposClient, { boxId }, options) =>
      inSession(client, options, async ({ holdings }) => {
        client.standing.boxes.delete(boxId);
        await holdings.leave(boxId);
        return { boxId };
      }),
  ),
};
