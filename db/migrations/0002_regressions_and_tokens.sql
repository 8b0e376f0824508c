CREATE TABLE "baseline_points" (
	"schedule_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"point" json NOT NULL,
	CONSTRAINT "baseline_points_schedule_id_position_pk" PRIMARY KEY("schedule_id","position")
);
--> statement-breakpoint
CREATE TABLE "regressions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"ordinal" bigint GENERATED ALWAYS AS IDENTITY (sequence name "regressions_ordinal_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"schedule_id" uuid,
	"schedule_name" text NOT NULL,
	"workflow_id" text NOT NULL,
	"sweep_id" uuid,
	"baseline_sweep_id" uuid,
	"verdict" text DEFAULT 'running' NOT NULL,
	"problem" text,
	"summary" json,
	"checks" json DEFAULT '[]'::json NOT NULL,
	"notify_at" timestamp with time zone,
	"notify_tries" integer DEFAULT 0 NOT NULL,
	"notification" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone,
	CONSTRAINT "regressions_ordinal_unique" UNIQUE("ordinal"),
	CONSTRAINT "regressions_workflow_id_unique" UNIQUE("workflow_id")
);
--> statement-breakpoint
CREATE TABLE "schedules" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"file" json NOT NULL,
	"cron" text NOT NULL,
	"time_zone" text NOT NULL,
	"tolerances" json NOT NULL,
	"timeout_s" integer NOT NULL,
	"paused" boolean NOT NULL,
	"baseline_sweep_id" uuid,
	"baseline_accepted_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "schedules_name_unique" UNIQUE("name")
);
--> statement-breakpoint
CREATE TABLE "tokens" (
	"name" text PRIMARY KEY NOT NULL,
	"hash" text NOT NULL,
	"access" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "tokens_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
ALTER TABLE "baseline_points" ADD CONSTRAINT "baseline_points_schedule_id_schedules_id_fk" FOREIGN KEY ("schedule_id") REFERENCES "public"."schedules"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "regressions" ADD CONSTRAINT "regressions_schedule_id_schedules_id_fk" FOREIGN KEY ("schedule_id") REFERENCES "public"."schedules"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "regressions" ADD CONSTRAINT "regressions_sweep_id_sweeps_id_fk" FOREIGN KEY ("sweep_id") REFERENCES "public"."sweeps"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "regressions_one_at_a_time" ON "regressions" USING btree ("schedule_id") WHERE "regressions"."verdict" = 'running';