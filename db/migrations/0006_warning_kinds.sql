ALTER TABLE "sweeps" ADD COLUMN "warning_kinds" json DEFAULT '{}'::json NOT NULL;--> statement-breakpoint
-- Release 0.1.0 told the kinds by these words. Any other warning is a note.
UPDATE "sweeps" SET "warning_kinds" = (
	SELECT json_object_agg(warning, CASE
		WHEN warning LIKE '%A rerun finishes the sweep.' THEN 'cut_short'
		WHEN warning LIKE 'The code, tools or files changed after some of these figures %' THEN 'outdated_figures'
		ELSE 'note'
	END)
	FROM json_array_elements_text("warnings") AS warning
) WHERE json_array_length("warnings") > 0;
