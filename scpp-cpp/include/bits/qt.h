// Qt's keywords and integer types. A signal is a method without a body.
#define Q_OBJECT
#define Q_GADGET
#define Q_INVOKABLE
#define Q_PROPERTY(...)
#define Q_ENUM(...)
#define Q_DISABLE_COPY(...)
#define Q_DECLARE_PRIVATE(Class) Class##Private* d_func() const;
#define Q_DECLARE_PUBLIC(Class) Class* q_func() const { return static_cast<Class*>(q_ptr); }
#define Q_D(Class) Class##Private* const d = d_func()
#define Q_Q(Class) Class* const q = q_func()
#define Q_UNUSED(value) (void)value;
#define Q_DECL_OVERRIDE override
#define Q_NULLPTR nullptr
#define Q_SIGNALS public
#define Q_SLOTS
#define Q_EMIT
#define signals public
#define slots
#define emit
#define SIGNAL(...) #__VA_ARGS__
#define SLOT(...) #__VA_ARGS__
#define foreach(variable, range) for (variable : range)

typedef int8_t qint8;
typedef int16_t qint16;
typedef int32_t qint32;
typedef long long qint64;
typedef uint8_t quint8, uchar;
typedef uint16_t quint16, ushort;
typedef uint32_t quint32;
typedef unsigned uint;
typedef unsigned long long quint64;
typedef double qreal;
