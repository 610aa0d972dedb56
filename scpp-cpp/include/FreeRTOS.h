// The everyday FreeRTOS API, with a tick of 32 bits. Functions without a body are stubs.
// also: freertos/FreeRTOS.h freertos/task.h freertos/queue.h freertos/semphr.h freertos/timers.h
// also: task.h queue.h semphr.h timers.h portmacro.h projdefs.h
// global: TickType_t BaseType_t UBaseType_t TaskHandle_t QueueHandle_t SemaphoreHandle_t TimerHandle_t pdMS_TO_TICKS
// global: xTaskGetTickCount vTaskDelay portMAX_DELAY pdTRUE pdFALSE pdPASS
typedef uint32_t TickType_t;
typedef int32_t BaseType_t;
typedef uint32_t UBaseType_t;
typedef uint32_t StackType_t;

// What the kernel keeps behind a pointer. Only whether it is null can be seen.
struct [[scpp::transparent]] __handle {
  bool is_set;
  __handle() = default;
  constexpr __handle(nullptr_t) : is_set(false) {}
  constexpr explicit operator bool() const { return is_set; }
  constexpr bool operator==(nullptr_t) const { return !is_set; }
};
typedef __handle TaskHandle_t, QueueHandle_t, SemaphoreHandle_t, TimerHandle_t;
typedef void (*TaskFunction_t)(void*);
typedef void (*TimerCallbackFunction_t)(TimerHandle_t);

constexpr TickType_t configTICK_RATE_HZ = 1000;
#define pdFALSE BaseType_t(0)
#define pdTRUE BaseType_t(1)
#define pdFAIL pdFALSE
#define pdPASS pdTRUE
#define portMAX_DELAY TickType_t(0xffffffff)
#define portTICK_PERIOD_MS (TickType_t(1000) / configTICK_RATE_HZ)
#define portTICK_RATE_MS portTICK_PERIOD_MS
#define pdMS_TO_TICKS(ms) TickType_t(TickType_t(ms) * TickType_t(configTICK_RATE_HZ) / TickType_t(1000))
#define tskIDLE_PRIORITY UBaseType_t(0)
#define taskYIELD() ((void)0)
#define taskENTER_CRITICAL(...) ((void)0)
#define taskEXIT_CRITICAL(...) ((void)0)
#define portENTER_CRITICAL(...) ((void)0)
#define portEXIT_CRITICAL(...) ((void)0)
#define portYIELD_FROM_ISR(...) ((void)0)

TickType_t xTaskGetTickCount();
TickType_t xTaskGetTickCountFromISR();
void vTaskDelay(TickType_t ticks);
SemaphoreHandle_t xSemaphoreCreateMutex();
SemaphoreHandle_t xSemaphoreCreateBinary();
bool xSemaphoreTake(SemaphoreHandle_t semaphore, TickType_t ticks);
bool xSemaphoreGive(SemaphoreHandle_t semaphore);
QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t size);
bool xTimerStart(TimerHandle_t timer, TickType_t ticks);
bool xTimerStop(TimerHandle_t timer, TickType_t ticks);
bool xTimerReset(TimerHandle_t timer, TickType_t ticks);
bool xTimerChangePeriod(TimerHandle_t timer, TickType_t period, TickType_t ticks);
bool xTimerIsTimerActive(TimerHandle_t timer);
TickType_t xTimerGetExpiryTime(TimerHandle_t timer);
