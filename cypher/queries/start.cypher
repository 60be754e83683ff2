// Makes no draft where the schema version has been deleted.
MATCH (schema:SpiderSchemaVersion {id: $schema}) USING INDEX SEEK schema:SpiderSchemaVersion(id)
UNWIND $drafts AS row
CREATE (draft:SpiderDraft)-[:ON]->(schema)
SET draft = row, draft += $made
RETURN collect([row.id, elementId(draft)]) AS drafts
