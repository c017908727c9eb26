services:
  visit: { synthetic: true, lifetime: scoped }
  database: { class: ./services.js#Database }
  transaction:
    class: ./services.js#Transaction
    lifetime: scoped
    arguments: ['@database', '@visit']
    dispose: close
  controller: { class: ./services.js#Controller, public: true, lifetime: scoped, arguments: ['@transaction', null] }
