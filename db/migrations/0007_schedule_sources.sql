DROP INDEX "regressions_one_at_a_time";--> statement-breakpoint
ALTER TABLE "schedules" ADD COLUMN "frozen" json DEFAULT '[]'::json NOT NULL;--> statement-breakpoint
ALTER TABLE "schedules" ADD COLUMN "updated_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "schedules" ADD COLUMN "as_crontab" boolean DEFAULT false NOT NULL;--> statement-breakpoint
CREATE INDEX "regressions_of_sweep" ON "regressions" USING btree ("sweep_id");