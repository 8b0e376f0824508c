CREATE TABLE "uploads" (
	"kind" text NOT NULL,
	"name" text NOT NULL,
	"ordinal" bigint GENERATED ALWAYS AS IDENTITY (sequence name "uploads_ordinal_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"digest" text NOT NULL,
	"facts" json NOT NULL,
	"notes" json NOT NULL,
	"uploaded_at" timestamp with time zone NOT NULL,
	CONSTRAINT "uploads_kind_name_pk" PRIMARY KEY("kind","name")
);
--> statement-breakpoint
ALTER TABLE "uploads" ADD CONSTRAINT "uploads_digest_artifacts_digest_fk" FOREIGN KEY ("digest") REFERENCES "public"."artifacts"("digest") ON DELETE no action ON UPDATE no action;