CREATE TABLE "artifacts" (
	"digest" text PRIMARY KEY NOT NULL,
	"size" bigint NOT NULL,
	"gzipped" "bytea" NOT NULL,
	"stored_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "attempts" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "attempts_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"point_id" uuid NOT NULL,
	"step" text NOT NULL,
	"current" boolean DEFAULT true NOT NULL,
	"status" text NOT NULL,
	"cached" boolean DEFAULT false NOT NULL,
	"key" text,
	"result_id" bigint,
	"failure" json,
	"worker" text,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "log_chunks" (
	"log_id" bigint NOT NULL,
	"position" integer NOT NULL,
	"text" text NOT NULL,
	CONSTRAINT "log_chunks_log_id_position_pk" PRIMARY KEY("log_id","position")
);
--> statement-breakpoint
CREATE TABLE "points" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"sweep_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"configuration_digest" text NOT NULL,
	"parameters" json NOT NULL,
	"workload" json NOT NULL,
	"flow" json NOT NULL,
	"limits" json,
	"retries" json DEFAULT '{}'::json NOT NULL,
	"restarts" integer DEFAULT 0 NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"period_ns" double precision,
	"metrics" json DEFAULT '{}'::json NOT NULL,
	"methods" json DEFAULT '{}'::json NOT NULL,
	"flags" json DEFAULT '[]'::json NOT NULL,
	"failure" json,
	"steps" jsonb NOT NULL,
	"steps_total" integer GENERATED ALWAYS AS (jsonb_array_length(jsonb_path_query_array(steps, '$[*] ? (exists(@.name))'))) STORED NOT NULL,
	"steps_finished" integer GENERATED ALWAYS AS (jsonb_array_length(jsonb_path_query_array(steps, '$[*] ? (@.status != "pending" && @.status != "running")'))) STORED NOT NULL,
	"steps_cached" integer GENERATED ALWAYS AS (jsonb_array_length(jsonb_path_query_array(steps, '$[*] ? (@.cached == true)'))) STORED NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "results" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "results_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"key" text NOT NULL,
	"scope" text NOT NULL,
	"output" json NOT NULL,
	"log_id" bigint NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sweeps" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"ordinal" bigint GENERATED ALWAYS AS IDENTITY (sequence name "sweeps_ordinal_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"name" text NOT NULL,
	"design" text NOT NULL,
	"file" json NOT NULL,
	"file_digest" text NOT NULL,
	"idempotency_key" text,
	"swept" json NOT NULL,
	"objectives" json NOT NULL,
	"constraints" json NOT NULL,
	"warnings" json NOT NULL,
	"status" text DEFAULT 'running' NOT NULL,
	"run" integer DEFAULT 1 NOT NULL,
	"recomputes" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone,
	CONSTRAINT "sweeps_ordinal_unique" UNIQUE("ordinal"),
	CONSTRAINT "sweeps_idempotency_key_unique" UNIQUE("idempotency_key")
);
--> statement-breakpoint
ALTER TABLE "attempts" ADD CONSTRAINT "attempts_point_id_points_id_fk" FOREIGN KEY ("point_id") REFERENCES "public"."points"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "attempts" ADD CONSTRAINT "attempts_result_id_results_id_fk" FOREIGN KEY ("result_id") REFERENCES "public"."results"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "points" ADD CONSTRAINT "points_sweep_id_sweeps_id_fk" FOREIGN KEY ("sweep_id") REFERENCES "public"."sweeps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "attempts_of_point" ON "attempts" USING btree ("point_id");--> statement-breakpoint
CREATE INDEX "attempts_of_result" ON "attempts" USING btree ("result_id");--> statement-breakpoint
CREATE UNIQUE INDEX "attempts_current" ON "attempts" USING btree ("point_id","step") WHERE "attempts"."current";--> statement-breakpoint
CREATE UNIQUE INDEX "points_in_sweep" ON "points" USING btree ("sweep_id","position");--> statement-breakpoint
CREATE UNIQUE INDEX "results_by_key" ON "results" USING btree ("key","scope");--> statement-breakpoint
CREATE INDEX "sweeps_running" ON "sweeps" USING btree ("file_digest") WHERE "sweeps"."status" = 'running';