/** An error whose message is for the client. Like any other, it rolls the request's transaction back. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}
