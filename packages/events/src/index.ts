export { CommandBus, EventBus } from './buses.js';
export { Command, type CommandHandler, type InOwnScope, type Listener, type ResultOf } from './messages.js';
export { Dispatcher, Routes, type Route } from './routes.js';
