openapi: 3.1.0
info: { title: Shop, version: "1", x-owner: checkout }
paths:
  /orders:
    get: { summary: List orders, tags: [orders], parameters: [] }
    delete: { summary: Empty the table, x-internal: true }
components:
  schemas:
    Category:
      type: object
      properties: { name: { type: string }, parent: { $ref: "#/components/schemas/Category" } }
    Folder:
      properties: { parent: { $ref: "#/components/schemas/Folder" }, name: { type: string } }
      type: object
    Audit: { type: object, x-internal: true }
