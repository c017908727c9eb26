imports:
  - resource: routes.xml
  - resource: routes.yaml

parameters:
  env(HOST): 127.0.0.1
  env(PORT): '3000'
  env(LOG_LEVEL): info
  env(NOTES_FILE): var/notes.jsonl

services:
  _defaults:
    autowire: true
    autoconfigure: true

  logger:
    factory: ../src/logger.ts#createLogger
    arguments: ['%env(LOG_LEVEL)%']
    public: true

  # The factory is async, and consumers get the open store.
  notes:
    factory: ../src/notes/file-note-store.ts#openNoteStore
    arguments: { $file: '%env(NOTES_FILE)%' }
    dispose: close

  ../src/request-log.ts#RequestLog:
    lifetime: scoped

  controllers:
    resource: ../src/controllers/
    lifetime: scoped

  server:
    class: ../src/http-server.ts#HttpServer
    arguments: { $host: '%env(HOST)%', $port: '%env(int:PORT)%' }
    public: true
